"""The studies as functions."""

import io
import logging
import os
from collections.abc import Generator, Iterable, Mapping
from contextlib import closing
from typing import Any

from sortedl1._utils.checks import check_progress
from sortedl1.errors import InputError
from sortedl1.evaluation.backends.choice import check_workers
from sortedl1.measuring import WAVELET, WINDOW
from sortedl1.methods.table import MethodLike
from sortedl1.runtime.paths import path_from
from sortedl1.signals.recording import Recording
from sortedl1.studies import results_file
from sortedl1.studies.ecg import PAPER_RECORD, EcgTable
from sortedl1.studies.grids import GridValues
from sortedl1.studies.results import Results, load_results
from sortedl1.studies.revising import recompute_revised
from sortedl1.studies.running import continue_study
from sortedl1.studies.sparse import PhaseTransition, RecoveryCurve
from sortedl1.studies.study import Study
from sortedl1.typing import Progress

Methods = MethodLike | Iterable[MethodLike] | None
FileName = str | os.PathLike[str]
Record = FileName | Recording


def run_study(
    study: Study,
    out: FileName | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Results:
    """Run a study. A method that fails on a trial is named in `failures`, and the others go on.

    Parameters
    ----------
    study : PhaseTransition, RecoveryCurve or EcgTable
    out : path, optional
        Trials are saved there as they finish, and those already there are not run again, but
        for the rows of a method that has been revised since; the old file is then kept beside it.
    workers : int, optional
        Local processes; by default one for each core. 1 means this process itself.
    scheduler : str, optional
        The address of a Dask cluster to run on instead.
    progress : callable, optional
        Called as ``progress(done, total)``, counting trials. It may raise to cancel.

    Returns
    -------
    Results

    Examples
    --------
    >>> study = RecoveryCurve(n=40, m=20, s=[2, 19], trials=3, methods="l1")
    >>> run_study(study, workers=1).summary["success"].tolist()
    [1.0, 0.0]
    """
    if out is not None:
        save_study(study, out, workers=workers, scheduler=scheduler, progress=progress)
        results = load_results(out)
    else:
        _check(study, workers, scheduler, progress)
        memory = io.BytesIO()
        _complete(study, continue_study(study, memory, workers, scheduler), progress)
        results = load_results(memory.getvalue())
    for reason in results.failures.values():
        logging.getLogger("sortedl1").warning("%s", reason)
    return results


def save_study(
    study: Study,
    out: FileName,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> None:
    """As `run_study`, but leave the results in the file, however many there are."""
    _check(study, workers, scheduler, progress)
    path = path_from(out, "out")
    _complete(study, recompute_revised(study, path, workers, scheduler), progress)
    with results_file.open_for_writing(path) as file:
        _complete(study, continue_study(study, file, workers, scheduler), progress)


def _check(study: Study, workers: int | None, scheduler: str | None, progress: Any) -> None:
    if not isinstance(study, Study):
        raise InputError(f"Give a PhaseTransition, a RecoveryCurve or an EcgTable, not {study!r}.")
    check_workers(workers, scheduler)
    check_progress(progress)
    study.check()
    study.count()  # this opens the records


def _complete(study: Study, counts: Generator[int, None, None], progress: Progress | None) -> None:
    total = study.count()
    with closing(counts):
        for done in counts:
            if progress:
                progress(done, total)


def phase_transition(
    *,
    n: int = PhaseTransition.n,
    m: GridValues | None = None,
    s: GridValues | None = None,
    band: GridValues | None = None,
    trials: int = PhaseTransition.trials,
    kind: str = "gaussian",
    sensing: str = "gaussian",
    methods: Methods = None,
    K: int | None = None,
    r: float | None = None,
    omega: float | None = None,
    seed: int = 0,
    out: FileName | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    **parameters: Any,
) -> Results:
    """Measure success over every pair of m and s with s ≤ m: the paper's second figure.

    Parameters
    ----------
    n : int
        The signal's length.
    m, s : int, list or str, optional
        Measurements and nonzeros, as numbers or as "FIRST:LAST:STEP". By default the tenths of
        n, and steps of n/20 (of n/100 with `band`).
    band : (float, float), optional
        Keep only the cells where s/m − `donoho_tanner(m/n)` lies between these two, so that the
        trials are spent near the boundary; (-0.12, 0.32) suits the library's methods.
    trials : int
        Random problems in each cell.
    kind : {"gaussian", "sign", "power-law"}
        How the nonzeros are drawn.
    sensing : str
        A kind of `sortedl1.sensing_matrix`.
    methods : list of str or callable, optional
        As for `sortedl1.compare`, with the same default.
    K, r, omega : optional
        Held fixed in each method that takes them; otherwise the paper's schedule applies.
    seed : int
        Every trial's seed is derived from it.
    out, workers, scheduler, progress : optional
        As for `run_study`.
    **parameters
        Any method's own. A name such as ``"ridge.damping"`` is for that method alone.

    Returns
    -------
    Results

    Examples
    --------
    >>> phase_transition(n=20, m=[8, 16], s=[2, 6], trials=2, methods="l1", workers=1).done
    8
    """
    study = PhaseTransition(
        n=n,
        m=m,
        s=s,
        band=band,
        trials=trials,
        kind=kind,
        sensing=sensing,
        methods=methods,
        K=K,
        r=r,
        omega=omega,
        parameters=parameters,
        seed=seed,
    )
    return run_study(study, out, workers=workers, scheduler=scheduler, progress=progress)


def recovery_curve(
    *,
    n: int = RecoveryCurve.n,
    m: int = RecoveryCurve.m,
    s: GridValues | None = None,
    snr_db: GridValues | None = None,
    trials: int = RecoveryCurve.trials,
    kind: str = "gaussian",
    sensing: str = "gaussian",
    methods: Methods = None,
    K: int | None = None,
    r: float | None = None,
    omega: float | None = None,
    seed: int = 0,
    out: FileName | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    **parameters: Any,
) -> Results:
    """Measure success and time against s, or error against noise: the paper's third figure.

    Parameters
    ----------
    n, m : int
        The signal's length, and the number of measurements.
    s : int, list or str, optional
        Nonzeros. By default from 0.2 m to 0.7 m without noise, and 0.3 m with it.
    snr_db : float, list or str, optional
        Noise levels, each added to the same problems; α is `Problem.suggested_alpha`.
    trials, kind, sensing, methods, K, r, omega, seed, **parameters
        As for `phase_transition`.
    out, workers, scheduler, progress : optional
        As for `run_study`.

    Returns
    -------
    Results

    Examples
    --------
    >>> results = recovery_curve(n=40, m=20, snr_db=[10, 40], trials=2, methods="l1", workers=1)
    >>> results.summary["mse"].is_monotonic_decreasing
    True
    """
    study = RecoveryCurve(
        n=n,
        m=m,
        s=s,
        snr_db=snr_db,
        trials=trials,
        kind=kind,
        sensing=sensing,
        methods=methods,
        K=K,
        r=r,
        omega=omega,
        parameters=parameters,
        seed=seed,
    )
    return run_study(study, out, workers=workers, scheduler=scheduler, progress=progress)


def ecg_table(
    records: Record | Iterable[Record] = PAPER_RECORD,
    *,
    n: int = WINDOW,
    m: GridValues | None = None,
    channels: int | str | Iterable[int | str] | None = None,
    windows: int | None = None,
    wavelet: str = WAVELET,
    level: int | None = None,
    read_options: Mapping[str, Any] | None = None,
    sensing: str = "gaussian",
    methods: Methods = None,
    K: int | None = None,
    r: float | None = None,
    omega: float | None = None,
    seed: int = 0,
    out: FileName | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    **parameters: Any,
) -> Results:
    """Measure the errors on consecutive windows of each channel: the paper's ECG tables.

    Parameters
    ----------
    records : str, path or Recording, or a list of them
        PhysioNet names, files, open recordings, or "bundled".
    n : int
        A window's length. A shorter remainder is left out, as is a window with a gap.
    m : int, list or str, optional
        Measurements; by default n/8, n/4 and n/2.
    channels : list of str or int, optional
        Names or indices; by default all.
    windows : int, optional
        Only so many of each channel, evenly spread.
    wavelet, level : optional
        The basis, as for `Wavelet`.
    read_options : mapping, optional
        For `open_recording`, where a record is a file.
    sensing, methods, K, r, omega, seed, **parameters
        As for `phase_transition`.
    out, workers, scheduler, progress : optional
        As for `run_study`.

    Returns
    -------
    Results

    Examples
    --------
    >>> ecg_table("bundled", n=64, windows=2, methods="l1", workers=1).summary["m"].tolist()
    [8, 16, 32]
    """
    study = EcgTable(
        records=records,
        n=n,
        m=m,
        channels=channels,
        windows=windows,
        wavelet=wavelet,
        level=level,
        read_options={} if read_options is None else read_options,
        sensing=sensing,
        methods=methods,
        K=K,
        r=r,
        omega=omega,
        parameters=parameters,
        seed=seed,
    )
    return run_study(study, out, workers=workers, scheduler=scheduler, progress=progress)
