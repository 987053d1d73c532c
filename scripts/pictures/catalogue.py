"""Every picture of the manual, by the name of its file."""

from collections.abc import Callable
from pathlib import Path

from scripts.pictures import animation, method_figures, screenshots
from scripts.pictures.manual import DOCS
from scripts.pictures.studio import Studio

FOLDER = DOCS / "pictures"

# Each function writes its picture to the path that it is given.
PICTURES: dict[str, Callable[[Studio, Path], None]] = {
    **screenshots.PICTURES,
    **animation.PICTURES,
    **method_figures.PICTURES,
}
