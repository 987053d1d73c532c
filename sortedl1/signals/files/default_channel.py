"""Choose the channel to show first."""

import numpy as np

from sortedl1.signals.files import vocabulary
from sortedl1.signals.files.edf import EdfRecording
from sortedl1.signals.files.in_memory import InMemoryRecording
from sortedl1.signals.recording import Recording

_MAX_CHANNELS_CHECKED = 256
_SAMPLES_CHECKED = 20_000


def likely_channel(recording: Recording) -> int:
    """Return a measured signal before a digital or a flat line, and an ECG before the others."""

    def by_name(index: int) -> tuple[bool, bool]:
        names = [recording.channels[index].name]
        if isinstance(recording, InMemoryRecording):
            names += recording.other_names(index)
        return vocabulary.is_status_name(names[0]), not any(map(vocabulary.is_ecg_name, names))

    order = sorted(range(min(len(recording.channels), _MAX_CHANNELS_CHECKED)), key=by_name)
    if not isinstance(recording, InMemoryRecording | EdfRecording):
        return order[0]  # Its samples may have to be downloaded.
    return max(order, key=lambda index: _variation_rank(recording, index))


def _variation_rank(recording: Recording, index: int) -> int:
    """Return 0 for a flat line, 1 for one with few levels or few changes, and 2 for any other."""
    samples = recording.read(index, 0, _SAMPLES_CHECKED).samples
    samples = samples[~np.isnan(samples)]
    levels = np.unique(samples).size
    if levels < 2:
        return 0
    few = levels <= 4 or (levels <= 32 and np.mean(np.diff(samples) != 0) < 0.02)
    return 1 if few or vocabulary.is_status_name(recording.channels[index].name) else 2
