"""For the lecturer, on every page: Present mode, a link for the room, and the Save menu."""

from dashboard.lecture.bar import draw
from dashboard.lecture.parameters import NAMES

__all__ = ["NAMES", "draw"]
