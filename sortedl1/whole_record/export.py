"""A reconstructed lead as CSV or as a WFDB record. Gaps stay gaps in both."""

import math
import os
import re
import tempfile
import unicodedata
from collections.abc import Iterator
from dataclasses import asdict, fields
from pathlib import Path

import numpy as np
import pandas as pd
import wfdb

from sortedl1._utils.atomic import atomic_write
from sortedl1.errors import InputError
from sortedl1.runtime.paths import path_from
from sortedl1.whole_record.result import LeadResult, WindowScore

_ROWS_PER_CHUNK = 2**17
_MISSING_SAMPLE = -32768  # WFDB's mark for a missing sample in format 16
_RECORD_NAME = re.compile(r"[-\w]+", re.ASCII)


def csv_chunks(result: LeadResult) -> Iterator[bytes]:
    """Yield a table of time, reconstruction and original, whose cells are empty in gaps."""
    signal = result.signal
    suffix = f" ({units})" if (units := _safe_text(signal.units)) else ""
    for at in range(0, result.x.size, _ROWS_PER_CHUNK):
        x, original = result.x[at : at + _ROWS_PER_CHUNK], signal.samples[at : at + _ROWS_PER_CHUNK]
        index = result.start + at + np.arange(x.size)
        table = pd.DataFrame({"time (s)": index / signal.fs} if signal.fs else {"sample": index})
        table[f"reconstruction{suffix}"] = x
        table[f"original{suffix}"] = np.where(np.isfinite(original), original, np.nan)
        yield _csv(table, header=at == 0)


def errors_csv(result: LeadResult) -> bytes:
    """Return a table with a row for each window."""
    table = pd.DataFrame(map(asdict, result.windows), columns=[f.name for f in fields(WindowScore)])
    if result.signal.fs:
        table.insert(0, "time (s)", table["start"] / result.signal.fs)
    return _csv(table, header=True)


def wfdb_files(result: LeadResult, name: str) -> dict[str, bytes]:
    """Return the signal file and the header, by name, of a record that holds the reconstruction."""
    signal = result.signal
    _check_record(name, signal.fs)
    present = np.isfinite(result.x)
    low, high = (f(result.x[present]) if present.any() else 0.0 for f in (np.min, np.max))
    # A power of two is exact in the header. The second bound keeps the baseline within 32 bits.
    resolution = max((high - low) / 65_000, max(abs(low), abs(high)) / 2**30) or 1.0
    gain = 2.0 ** -math.ceil(math.log2(resolution))
    baseline = -round((low + high) / 2 * gain)
    counts = np.where(present, np.rint(result.x * gain) + baseline, _MISSING_SAMPLE).astype(
        np.int32
    )
    with tempfile.TemporaryDirectory(prefix="sortedl1-") as scratch:
        wfdb.wrsamp(
            name,
            fs=signal.fs,
            units=[re.sub(r"[^\w/%]", "", _ascii(signal.units)) or "NU"],
            sig_name=[_ascii(_safe_text(signal.name)).strip() or "signal"],
            d_signal=counts[:, None],
            fmt=["16"],
            adc_gain=[gain],
            baseline=[baseline],
            comments=[f"Reconstructed by sortedl1 ({result.method}) from sample {result.start}."],
            write_dir=scratch,
        )
        return {file: Path(scratch, file).read_bytes() for file in (f"{name}.dat", f"{name}.hea")}


def lead_paths(path: Path, fs: float | None) -> tuple[Path, ...]:
    """Return the files that `save_lead` would write, or say why it could not."""
    if path.suffix.lower() == ".csv":
        return (path,)
    if path.suffix.lower() not in (".hea", ".dat"):
        raise InputError(f"End the name {path.name!r} with .csv, or with .hea for a WFDB record.")
    _check_record(path.stem, fs)
    return path.with_suffix(".dat"), path.with_suffix(".hea")


def save_lead(
    result: LeadResult, path: str | os.PathLike[str], *, overwrite: bool = False
) -> tuple[Path, ...]:
    """Write a reconstruction to disk. Gaps stay gaps.

    Parameters
    ----------
    result : LeadResult
    path : path
        NAME.csv, for time, reconstruction and original; or NAME.hea, for a WFDB record.
    overwrite : bool
        Whether to replace files that exist.

    Returns
    -------
    tuple of Path
        The files written.

    Examples
    --------
    >>> from sortedl1 import Signal
    >>> from sortedl1.whole_record import reconstruct_lead
    >>> result = reconstruct_lead(Signal(np.sin(np.arange(64) / 9), fs=250))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     [file.name for file in save_lead(result, f"{folder}/lead.hea")]
    ['lead.dat', 'lead.hea']
    """
    paths = lead_paths(_checked_path(result, path), result.signal.fs)
    _check_not_existing(paths, overwrite)
    if len(paths) == 1:
        with atomic_write(paths[0]) as file:
            file.writelines(csv_chunks(result))
        return paths
    for target, content in zip(paths, wfdb_files(result, paths[0].stem).values(), strict=True):
        with atomic_write(target) as file:
            file.write(content)
    return paths


def save_errors(
    result: LeadResult, path: str | os.PathLike[str], *, overwrite: bool = False
) -> None:
    """Write each window's errors as CSV, with the fields of `WindowScore` as columns.

    Parameters
    ----------
    result : LeadResult
    path : path
    overwrite : bool
        Whether to replace a file that exists.

    Examples
    --------
    >>> from sortedl1 import Signal
    >>> from sortedl1.whole_record import reconstruct_lead
    >>> result = reconstruct_lead(Signal(np.sin(np.arange(64) / 9)), n=32)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save_errors(result, f"{folder}/errors.csv")
    ...     pd.read_csv(f"{folder}/errors.csv")["stop"].tolist()
    [32, 64]
    """
    target = _checked_path(result, path)
    _check_not_existing((target,), overwrite)
    with atomic_write(target) as file:
        file.write(errors_csv(result))


def _checked_path(result: object, path: object) -> Path:
    if not isinstance(result, LeadResult):
        raise InputError("Give a LeadResult: what reconstruct_lead returns, or a LeadRun's result.")
    return path_from(path, "path")


def _check_not_existing(paths: tuple[Path, ...], overwrite: bool) -> None:
    for path in paths:
        if path.exists() and not overwrite:
            raise InputError(f"{path} exists; choose another name, or pass overwrite=True.")


def _check_record(name: str, fs: float | None) -> None:
    if not _RECORD_NAME.fullmatch(name):
        raise InputError(f"A WFDB name has only letters, digits, - and _, unlike {name!r}.")
    if not fs:
        raise InputError("A WFDB record needs a sampling rate; give the rate, or export CSV.")


def _csv(table: pd.DataFrame, header: bool) -> bytes:
    text = table.to_csv(index=False, header=header, float_format="%.12g", lineterminator="\n")
    return text.encode()


def _safe_text(text: str) -> str:
    """Keep of a file's own words what can be neither a separator nor a formula."""
    return re.sub(r"[^\w /%°.]", "", text).strip()


def _ascii(text: str) -> str:
    decomposed = unicodedata.normalize("NFKD", text).replace("μ", "u").replace("°", "deg")
    return decomposed.encode("ascii", "ignore").decode()
