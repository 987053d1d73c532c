"""The results that ship with the package, and the studies that made them."""

from pathlib import Path

from sortedl1.errors import InputError
from sortedl1.runtime.paths import DATA
from sortedl1.studies.ecg import EcgTable
from sortedl1.studies.results import Results, load_results
from sortedl1.studies.sparse import DEFAULT_BAND, PhaseTransition, RecoveryCurve
from sortedl1.studies.study import Study

_EXTRA_CURVE_TRIALS = 25  # trials, for the curves that are not the paper's

STORED: dict[str, Study] = {
    "ecg-table": EcgTable(),
    "phase-transition": PhaseTransition(),
    "phase-boundary": PhaseTransition(m="5:95", band=DEFAULT_BAND, trials=4),
    "recovery-curve": RecoveryCurve(),
    "ecg-sweep": EcgTable(m=(64, 96, 128, 192, 256, 384, 512, 768, 1024), windows=1),
    "recovery-noise": RecoveryCurve(snr_db="10:60:10", trials=_EXTRA_CURVE_TRIALS),
    "recovery-sign": RecoveryCurve(kind="sign", s="20:45:5", trials=_EXTRA_CURVE_TRIALS),
    "recovery-power-law": RecoveryCurve(kind="power-law", s="20:80:10", trials=_EXTRA_CURVE_TRIALS),
    **{
        f"recovery-matrix-{sensing}": RecoveryCurve(
            sensing=sensing, s="22:70:8", trials=_EXTRA_CURVE_TRIALS
        )
        for sensing in ("sign", "sparse-binary", "dct")
    },
}


def stored_curve(kind: str, sensing: str, noisy: bool) -> str | None:
    """The name of the stored recovery curve of this sort, if there is one."""
    for name, study in STORED.items():
        if isinstance(study, RecoveryCurve):
            sort = (study.kind, study.sensing, study.snr_db is not None)
            if sort == (kind, sensing, noisy):
                return name
    return None


def stored_path(name: str) -> Path:
    """Where one of the `STORED` studies is kept."""
    if not isinstance(name, str) or name not in STORED:
        raise InputError(f"No results are stored as {name!r}; choose from {', '.join(STORED)}.")
    return DATA / "studies" / f"{name}.csv.gz"


def stored_results(name: str) -> Results:
    """Load results that ship with the package.

    Parameters
    ----------
    name : str
        - "phase-transition", "recovery-curve", "ecg-table": the three studies' defaults, in full
        - "phase-boundary": n = 100 and every m from 5 to 95, with 4 trials in each cell near the
          boundary
        - "recovery-sign", "recovery-power-law": the other kinds of nonzeros, 25 trials a point
        - "recovery-matrix-sign", "recovery-matrix-sparse-binary", "recovery-matrix-dct": the other
          matrices, 25 trials a point
        - "recovery-noise": s = 30 at 10 to 60 dB, 25 trials a point
        - "ecg-sweep": nine m from 64 to 1,024, on the middle window of each channel

    Returns
    -------
    Results

    Examples
    --------
    >>> stored_results("recovery-noise").study.snr_db
    (10.0, 20.0, 30.0, 40.0, 50.0, 60.0)
    """
    return load_results(stored_path(name))
