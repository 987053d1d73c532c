"""Every picture of the manual, by the name of its file."""

from collections.abc import Callable
from pathlib import Path

from scripts.pictures import animation
from scripts.pictures.studio import Studio

FOLDER = Path(__file__).resolve().parents[2] / "docs" / "pictures"

# Each function writes its picture to the path that it is given.
PICTURES: dict[str, Callable[[Studio, Path], None]] = {
    **animation.PICTURES,
}
