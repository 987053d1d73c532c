"""Made-up signals, sparse as they stand or in a wavelet basis."""

from dashboard.problem.parameters import KIND, N, S
from dashboard.problem.sources.contract import Synthetic
from sortedl1.core.synthetic import SPARSE
from sortedl1.measuring import WINDOW


def panel() -> Synthetic:
    """Draw the kind. The controls of the length and the sparsity are with the other sizes."""
    kind = KIND.selectbox()
    if kind not in SPARSE:
        return Synthetic(kind, N.but(default=WINDOW).get(), None)
    return Synthetic(kind, N.get(), S.but(high=N.get()).get())
