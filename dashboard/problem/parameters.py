"""Explore's settings, by their names in the URL."""

from collections.abc import Iterator, Mapping
from typing import cast

from dashboard.kit.settings import Choice, Choices, Flag, Integer, Real
from dashboard.problem.method_settings import GREEDY_SPARSITY, RESERVED, setting_of
from sortedl1 import METHODS
from sortedl1.core.parameters import PARAMETERS
from sortedl1.core.prior import MOST_GAMMA
from sortedl1.core.synthetic import PIECEWISE, SPARSE
from sortedl1.linalg import sensing, wavelets
from sortedl1.methods.algorithms.thresholding import SAFE_STEP

# One linear program of this size takes a few seconds, and cannot be interrupted.
LONGEST = 2048
# In all the vectors that are recovered together; a run keeps up to 64 copies of them.
MOST_UNKNOWNS = 2**17

KIND = Choice(
    "kind",
    "gaussian",
    "Kind",
    "Which synthetic signal to make.",
    SPARSE | PIECEWISE,
)
N = Integer(
    "n",
    256,
    "Length n",
    "How many samples the signal has.",
    2,
    LONGEST,
    link_default="256 for the sparse kinds and for tones, otherwise 1024",
)
S = Integer(
    "s",
    40,
    "Nonzeros s",
    "How many entries of the signal are not zero.",
    0,
    LONGEST,
    link_help="For tones, it counts the cosines.",
    link_values="0 to n",
    link_default="40; for tones, 5",
)
TONE_COUNT = Integer(S.name, 5, "Tones s", "How many cosines are added up.", 0, LONGEST)
OFF_GRID = Real(
    "off_grid",
    0.0,
    "Off the grid",
    "Moves the strongest tone this far towards the DCT's next frequency.",
    0,
    1,
    0.05,
)
START = Integer(
    "start",
    0,
    "Window start (sample)",
    "Plus and minus move a whole window; or drag it along Explore's strip.",
    0,
    10**12,
)
M = Integer(
    "m",
    100,
    "Measurements m",
    "How many random sums of the signal the methods see.",
    1,
    LONGEST,
    link_values="1 to n",
    link_default="100/256 of n; for tones, n/4",
)
SENSING = Choice(
    "sensing",
    "gaussian",
    "Sensing matrix",
    "How the measurements are taken.",
    sensing.SENSING,
    link_default="`gaussian`; for tones, `samples`",
)
SEED = Integer(
    "seed",
    0,
    "Seed",
    "Draws the matrix, the noise and any synthetic signal.",
    0,
    2**32 - 1,
    link_values="0 to 2³² − 1",
)
SNR = Real(
    "snr",
    30.0,
    "Noise: SNR, dB",
    "Measurements over their noise; lower is noisier.",
    -20,
    200,
    1,
    link_default="No noise",
)
WAVELET = Choice(
    "wavelet",
    "db10",
    "Basis",
    "The wavelet, or the cosines, in which the signal is taken to be sparse.",
    {"dct": "DCT (cosines)"}
    | {name: name for name in wavelets.NAMES}
    | {"none": "none (sparse as it stands)"},
    link_values="An orthonormal wavelet such as `haar`, `db4`, `sym8` or `coif2`; `dct`; for "
    "a recording also `none`",
)
LEVEL = Integer(
    "level",
    5,
    "Wavelet levels",
    "How many times the scale is halved.",
    0,
    11,
    link_default="By length: 5 for `db10` at n = 1024",
)
GAMMA = Real(
    "gamma",
    0.0,
    "Favour coarse bands, γ",
    "Each finer wavelet band pays 2^γ times as much, in the baselines too. The paper has 0.",
    0,
    MOST_GAMMA,
    0.05,
    link_default="0, or a problem file's",
)
ALL_LEADS = Flag(
    "all_leads",
    False,
    "All leads together",
    "Measure every lead with the same matrix, and seek coefficients in the same places for all.",
)


class _Labels(Mapping[str, str]):
    """The table's labels as they are now, since a method may be registered at any time."""

    def __getitem__(self, name: str) -> str:
        return METHODS[name].label

    def __iter__(self) -> Iterator[str]:
        return iter(METHODS)

    def __len__(self) -> int:
        return len(METHODS)


METHOD_LABELS = _Labels()
_OPENING = ("l1", "irl1", "two-level", "multi-level", "multi-level-ist")
SHOWN = Choices(
    "methods",
    _OPENING,
    "Methods",
    "Which methods to compare. The two baselines always run, to measure the others against.",
    METHOD_LABELS,
)
K = cast(
    Integer,
    setting_of(
        PARAMETERS["K"],
        default=33,
        label="K, entries favoured",
        link_values="0 to n",
        link_default="The paper's schedule",
    ),
)
R = cast(
    Real,
    setting_of(
        PARAMETERS["r"], default=1.5, label="r, multi-level", link_default="The paper's schedule"
    ),
)
OMEGA = cast(
    Real,
    setting_of(
        PARAMETERS["omega"], default=0.2, label="ω, two-level", link_default="The paper's schedule"
    ),
)
ALPHA = Real(
    "alpha",
    1.0,
    "α, weight of the fit",
    PARAMETERS["alpha"].help,
    1e-30,
    1e30,
    link_values="Above 0",
    link_default="With noise, the problem's suggested α; otherwise A u = b",
)
SCALE = Real(
    "scale",
    1.0,
    "Multiply the signal by",
    "As a change of its units would.",
    1e-9,
    1e9,
    1.0,
    link_help="It is for synthetic signals, and Tune ignores it.",
)
EPSILON = Real(
    "epsilon",
    1.0,
    "ε of IRL1 by value",
    PARAMETERS["epsilon"].help,
    1e-9,
    1e9,
    0.1,
    link_help="Tune ignores it.",
)
EXACT = Flag(
    "exact", False, "Fit the noise exactly", "Demand A u = b, though the measurements are noisy."
)
STEP = cast(Real, setting_of(PARAMETERS["step"], default=SAFE_STEP))
PLAIN = Flag(
    "plain", False, "Plain IST", "Algorithm 2 as the paper prints it, without acceleration."
)

# What a new record or file resets.
PLACE_IN_RECORDING = ("channel", START.name, "w_from", "w_to")
# What another source resets: a value that suits one signal would mislead on the next.
SIGNAL_SETTINGS = (
    *PLACE_IN_RECORDING,
    *(item.name for item in (KIND, N, S, M, SENSING, SNR, WAVELET, LEVEL, SCALE)),
    *(item.name for item in (K, R, OMEGA, ALPHA, EPSILON, EXACT, OFF_GRID, GAMMA, ALL_LEADS)),
    *(GREEDY_SPARSITY, "pins", "focus"),
)
# What `open_explore` resets. The first are declared by the sources, and by the stage.
NAMES = (
    *("signal", "channel"),
    *("view", "focus", "watch", "pins", "moment", "from"),
    *(item.name for item in (KIND, N, S, START, M, SENSING, SEED, SNR, WAVELET, LEVEL, SHOWN)),
    *(item.name for item in (K, R, OMEGA, ALPHA, SCALE, EPSILON, EXACT, STEP, PLAIN)),
    *(item.name for item in (OFF_GRID, GAMMA, ALL_LEADS)),
)
RESERVED.update(NAMES, ["record"])
