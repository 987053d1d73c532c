"""A few cosines, sparse in the DCT."""

from streamlit.delta_generator import DeltaGenerator

from dashboard.problem.parameters import OFF_GRID, TONE_COUNT, N
from dashboard.problem.sources.contract import Synthetic
from sortedl1.core.synthetic import TONES


def signal(row: DeltaGenerator) -> Synthetic:
    """There is nothing to draw: the controls are with the other sizes."""
    return Synthetic(TONES, N.get(), TONE_COUNT.but(high=N.get()).get(), OFF_GRID.get())
