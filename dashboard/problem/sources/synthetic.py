"""Made-up signals, sparse as they stand or in a basis."""

from streamlit.delta_generator import DeltaGenerator

from dashboard.problem.parameters import KIND, N, S
from dashboard.problem.sources import SOURCES, current_source
from dashboard.problem.sources.contract import Synthetic
from sortedl1.core.synthetic import SPARSE
from sortedl1.measuring import WINDOW


def signal(row: DeltaGenerator) -> Synthetic:
    """Draw the kind. The controls of the length and the sparsity are with the other sizes."""
    kind, kinds = KIND.get(), SOURCES[current_source()].kinds or {}
    if len(kinds) > 1:
        with row:
            KIND.draw_selectbox(kind, kinds, label_visibility="collapsed", help=None)
    if kind not in SPARSE:
        return Synthetic(kind, N.but(default=WINDOW).get(), None)
    return Synthetic(kind, N.get(), S.but(high=N.get()).get())
