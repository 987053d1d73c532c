"""The title of Explore and Tune: which signal is sought, in what it is sparse, and from what."""

from dashboard.problem.problem_spec import ProblemSpec, Window
from dashboard.problem.sources import UploadedProblem, bundled
from sortedl1.core.features import Feature
from sortedl1.core.synthetic import PIECEWISE, TONES
from sortedl1.signals.physionet import PhysioNetRecording
from sortedl1.text import with_count


def title(problem_spec: ProblemSpec) -> str:
    """Return plain text. It needs no samples, so a window with a gap has a title too."""
    origin, measuring = problem_spec.origin, problem_spec.measuring
    if isinstance(origin, UploadedProblem):
        problem = origin.problem
        noun = "complex unknown" if Feature.COMPLEX in problem.features else "unknown"
        measurements = with_count(measuring.m, "measurement", ",")
        size = f"{with_count(problem.n, noun, ',')} from {measurements}"
        vectors = f", in each of {problem.leads:,} vectors" if problem.leads > 1 else ""
        return f"{origin.name}: {size}{vectors}"
    kind = "random" if measuring.snr_db is None else "noisy"
    source = f"from {with_count(measuring.m, f'{kind} measurement', ',')}"
    if measuring.sensing == "samples":
        source = f"from {with_count(measuring.m, f'{kind} sample', ',')}"
    if isinstance(origin, Window):
        name = _window_name(origin)
    elif origin.kind == TONES and origin.s is not None:
        sparse = "one off the grid" if origin.s and origin.off_grid % 1 else "sparse in cosines"
        return f"{with_count(origin.s, 'tone', ',')}, {sparse}: {origin.n:,} samples, {source}"
    elif origin.s is None:
        name = PIECEWISE.get(origin.kind, origin.kind.capitalize())
    else:
        what = "A sparse signal" if 2 * origin.s <= origin.n else "A signal that is not sparse"
        return f"{what}: {with_count(origin.s, 'spike', ',')} among {origin.n:,} numbers, {source}"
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
        is_bundled = window.opened == bundled.opened()
        parts = ["A real ECG, from mitdb/208" if is_bundled else recording.name]
    if channel.name and channel.name != parts[0]:
        kind = "lead" if channel.units == "mV" else "channel"
        says_its_kind = channel.name.lower().startswith(("lead", "channel", "column"))
        parts.append(channel.name if says_its_kind else f"{kind} {channel.name}")
    if window.all_leads:
        parts[-1] += f" with {with_count(len(window.leads) - 1, 'other', ',')}"
    if channel.fs:
        digits = 1 if window.n >= channel.fs else 3
        parts.append(f"{window.start / channel.fs:,.{digits}f}–{stop / channel.fs:,.{digits}f} s")
    else:
        parts.append(f"samples {window.start:,}–{stop - 1:,}")
    return ", ".join(parts)
