"""Made-up signals, sparse as they stand or in a wavelet basis."""

from dashboard.explore.parameters import KIND, N, S
from dashboard.sources.contract import Synthetic
from sortedl1.signals.synthetic import SPARSE


def panel() -> Synthetic:
    """Draw the kind and the sparsity. The length's control is with the other sizes."""
    kind = KIND.selectbox()
    n = N.get()
    return Synthetic(kind, n, S.but(high=n).slider() if kind in SPARSE else None)
