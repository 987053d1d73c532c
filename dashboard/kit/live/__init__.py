"""Figures that update during a drag. A page describes a `Scene`, and calls `stage(scene)`.

Streamlit keeps the pages, the sources and the address; a socket of our own carries the drag.
"""

from dashboard.kit.live.page import stage
from dashboard.kit.live.scene import STALE, Chart, DrawContext, Frame, Handle, Scene, Values
from dashboard.kit.live.screen import Screen

__all__ = ["STALE", "Chart", "DrawContext", "Frame", "Handle", "Scene", "Screen", "Values", "stage"]
