"""The settings of the paper's three studies. Each study has its own, under its prefix."""

from dashboard.kit.settings import Choice, Choices, Flag, Integer, Text
from dashboard.problem import parameters as explore
from sortedl1.core.synthetic import SPARSE
from sortedl1.measuring import WINDOW
from sortedl1.methods.table import DEFAULT_METHODS
from sortedl1.signals.physionet import PAPER_RECORD


def _own_methods(name: str) -> Choices:
    """The choice of methods that a link or an opened file has made for one study alone."""
    return Choices(
        name,
        DEFAULT_METHODS,
        "Methods",
        "",
        explore.METHOD_LABELS,
        link_help="They apply to this study alone, until the visitor chooses methods.",
        link_default="From `methods`",
    )


def _length(name: str, default: int) -> Integer:
    return Integer(name, default, "Length n", "Samples in each signal.", 2, 10**6)


def _grid(name: str, label: str, usual: str) -> Text:
    about = "Numbers between commas, or FIRST:LAST:STEP. Empty means the usual values."
    return Text(name, "", label, about, link_values="A list", link_default=usual)


def _seed(name: str) -> Integer:
    return explore.SEED.but(name=name, help="Every trial's seed is derived from it.")


def _trials(name: str, default: int) -> Integer:
    return Integer(name, default, "Trials", "Random problems at each point.", 1, 10**9)


def _kind(name: str) -> Choice:
    laws = {kind: label.removeprefix("Sparse, ") for kind, label in SPARSE.items()}
    return Choice(name, "gaussian", "Sizes of the nonzeros", "How they are drawn.", laws)


def _sensing(name: str) -> Choice:
    return explore.SENSING.but(name=name, link_default="")


PT_METHODS = _own_methods("pt_methods")
PT_N = _length("pt_n", 100)
PT_M = _grid("pt_m", "Measurements m", "The tenths of n")
PT_S = _grid("pt_s", "Nonzeros s", "Steps of n/20, or with `pt_near` of n/100")
PT_NEAR = Flag(
    "pt_near",
    False,
    "Only near the boundary",
    "Leave out the cells far from the Donoho–Tanner curve, and step through s more finely.",
)
PT_TRIALS = _trials("pt_trials", 5)
PT_KIND = _kind("pt_kind")
PT_SENSING = _sensing("pt_sensing")
PT_SEED = _seed("pt_seed")

RC_METHODS = _own_methods("rc_methods")
RC_AGAINST = Choice(
    "rc_against",
    "sparsity",
    "Against",
    "Success as the signal gets denser, or error as the noise changes.",
    {"sparsity": "Sparsity", "noise": "Noise"},
)
RC_N = _length("rc_n", 256)
RC_M = Integer("rc_m", 100, "Measurements m", "How many measurements the methods see.", 1, 10**6)
RC_S = _grid("rc_s", "Nonzeros s", "0.2 m to 0.7 m")
RC_SNR = _grid("rc_snr", "SNRs (dB)", "`10:60:10`")
RC_NOISY_S = Integer("rc_noisy_s", 30, "Nonzeros s", "The same at every noise level.", 1, 10**6)
RC_TRIALS = _trials("rc_trials", 20)
RC_KIND = _kind("rc_kind")
RC_SENSING = _sensing("rc_sensing")
RC_SEED = _seed("rc_seed")

ET_METHODS = _own_methods("et_methods")
ET_ON = Choice(
    "et_on",
    "records",
    "Run on",
    "A list of PhysioNet records, or the one signal that is chosen above the results.",
    {"records": "PhysioNet", "signal": "Another signal"},
)
ET_RECORDS = Text(
    "et_records", PAPER_RECORD, "Records", "Such as mitdb/100, with commas between them.", 500
)
ET_CHANNELS = Text(
    "et_channels",
    "",
    "Leads",
    "Names or indices from 0, with commas between them.",
    link_default="All",
)
ET_WINDOWS = Integer("et_windows", 2, "Windows", "Of each lead, evenly spread.", 1, 10**9)
ET_N = _length("et_n", WINDOW)
ET_M = _grid("et_m", "Measurements m", "n/8, n/4 and n/2")
ET_SENSING = _sensing("et_sensing")
ET_SEED = _seed("et_seed")
