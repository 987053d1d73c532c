"""The title of Explore and Tune: which signal is sought, in what it is sparse, and from what."""

from dashboard.problem.problem_spec import ProblemSpec, Window
from dashboard.problem.sources import UploadedProblem, bundled
from sortedl1.core.synthetic import PIECEWISE
from sortedl1.signals.physionet import PhysioNetRecording


def title(problem_spec: ProblemSpec) -> str:
    """Return plain text. It needs no samples, so a window with a gap has a title too."""
    origin, measuring = problem_spec.origin, problem_spec.measuring
    if isinstance(origin, UploadedProblem):
        unknowns = _counted(origin.problem.n, "unknown")
        return f"{origin.name}: {unknowns} from {_counted(measuring.m, 'measurement')}"
    kind = "random" if measuring.snr_db is None else "noisy"
    source = f"from {_counted(measuring.m, f'{kind} measurement')}"
    if isinstance(origin, Window):
        name = _window_name(origin)
    elif origin.s is None:
        name = PIECEWISE.get(origin.kind, origin.kind.capitalize())
    else:
        what = "A sparse signal" if 2 * origin.s <= origin.n else "A signal that is not sparse"
        return f"{what}: {_counted(origin.s, 'spike')} among {origin.n:,} numbers, {source}"
    basis = f"in {measuring.wavelet} wavelets" if measuring.wavelet else "as they stand"
    if measuring.basis:
        basis = "in cosines" if measuring.basis == "dct" else f"in {measuring.basis}"
    return f"{name}: {origin.n:,} samples, taken as sparse {basis}, {source}"


def _window_name(window: Window) -> str:
    channel, stop = window.info, window.start + window.n
    recording = window.opened.recording
    if isinstance(recording, PhysioNetRecording):
        parts = [str(recording.address)]
    else:
        parts = ["mitdb/208 (excerpt)" if window.opened == bundled.opened() else recording.name]
    if channel.name and channel.name != parts[0]:
        parts.append(f"{'lead' if channel.units == 'mV' else 'channel'} {channel.name}")
    if channel.fs:
        digits = 1 if window.n >= channel.fs else 3
        parts.append(f"{window.start / channel.fs:,.{digits}f}–{stop / channel.fs:,.{digits}f} s")
    else:
        parts.append(f"samples {window.start:,}–{stop - 1:,}")
    return ", ".join(parts)


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"
