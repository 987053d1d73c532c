"""Beat annotations, from a WFDB annotation file."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from wfdb.io import annotation

from sortedl1.signals.recording import SignalError
from sortedl1.typing import Array

# The codes that mark a heartbeat; the others mark rhythm changes, noise and comments.
_BEAT_SYMBOLS = frozenset("NLRBAaJSVrFejnE/fQ?")
_BEAT_LABELS = {
    label.label_store: label for label in annotation.ann_labels if label.symbol in _BEAT_SYMBOLS
}
BEAT_DESCRIPTIONS: dict[str, str] = {
    label.symbol: label.description for label in _BEAT_LABELS.values()
}
NORMAL_BEAT = "N"


@dataclass(frozen=True, eq=False)
class Beats:
    """The times of annotated beats in seconds, in order, and their symbols.

    `BEAT_DESCRIPTIONS` says what each symbol means.

    Examples
    --------
    >>> Beats(np.array([0.2, 1.0, 1.8]), np.array(["N", "V", "N"])).between(0.5, 1.5).symbols
    array(['V'], dtype='<U1')
    """

    seconds: Array
    symbols: NDArray[np.str_]

    def between(self, start: float, stop: float) -> "Beats":
        """Return the beats in [start, stop) seconds."""
        part = slice(*np.searchsorted(self.seconds, [start, stop]))
        return Beats(self.seconds[part], self.symbols[part])


def parse_beats(name: str, content: bytes, fs: float) -> Beats:
    """Decode annotation file `name` of a record with `fs` frames a second."""
    # Not rdann, which takes only a path, and loops for ever on a "## " note it does not know.
    try:
        if not content.endswith(b"\0\0"):
            raise ValueError("no end mark")
        pairs = np.frombuffer(content, np.uint8).reshape(-1, 2)
        ticks, codes, _, _, _, notes = annotation.proc_ann_bytes(pairs, None)
    except (ValueError, IndexError, OverflowError) as error:
        raise SignalError(f"The annotation file {name} is damaged; get a fresh copy.") from error
    stated = annotation.rx_fs.match(notes[0]) if notes else None
    rate = (float(stated[1]) if stated else 0.0) or fs
    beats = sorted(
        (t, _BEAT_LABELS[c].symbol) for t, c in zip(ticks, codes, strict=True) if c in _BEAT_LABELS
    )
    return Beats(
        np.array([tick for tick, _ in beats], dtype=np.float64) / rate,
        np.array([symbol for _, symbol in beats], dtype=np.str_),
    )
