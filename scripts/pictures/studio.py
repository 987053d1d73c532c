"""One server and one Chromium for all the pictures, each started when it is first needed."""

import io
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image
from scipy.spatial import KDTree

from scripts.pictures import manual
from tests.support.browser import Server, chromium, serve, settle, visitor

# Our Chromium takes this name to loopback. Under it, Share shows what it shows to a class.
_HOST = "lab.test"
_EXACT_COLOURS, _AVERAGED_COLOURS = 32, 80


class Studio(ExitStack):
    """A context that stops the server and the browser, if any picture started them."""

    @cached_property
    def server(self) -> Server:
        """The dashboard, with the method that the guide to adding one begins with."""
        plugin = Path(self.enter_context(tempfile.TemporaryDirectory()), "capped.py")
        plugin.write_text(manual.examples("guides/add-a-method.md")[0], encoding="utf-8")
        return self.enter_context(serve("--plugin", str(plugin), "--allow-host", _HOST))

    @cached_property
    def browser(self) -> Any:
        """Chromium."""
        return self.enter_context(chromium())

    @contextmanager
    def blank_page(self, width: int = 1280, height: int = 720) -> Iterator[Any]:
        """Open an empty page of this size, in the light theme."""
        size = {"width": width, "height": height}
        with visitor(self.browser, viewport=size, color_scheme="light") as page:
            yield page

    @contextmanager
    def dashboard(self, link: str = "", width: int = 1280, height: int = 720) -> Iterator[Any]:
        """Open the dashboard at a link such as ``tune?src=ecg``, and wait until it is drawn."""
        with self.blank_page(width, height) as page:
            page.goto(f"{self.server.url.replace('127.0.0.1', _HOST)}/{link}")
            settle(page)
            yield page


def save_png(screenshot: bytes, path: Path) -> None:
    """Write a screenshot with a palette, which makes it about a third of the size."""
    picture = Image.open(io.BytesIO(screenshot)).convert("RGB")
    pixels = np.asarray(picture).reshape(-1, 3)
    _, first, which, counts = np.unique(
        pixels @ [1 << 16, 1 << 8, 1], return_index=True, return_inverse=True, return_counts=True
    )
    colours = pixels[first]
    # Pillow's palette alone merges pale fills with white, so the commonest colours stay exact.
    averaged = picture.quantize(_AVERAGED_COLOURS, Image.Quantize.FASTOCTREE).getpalette() or []
    commonest = colours[np.argsort(-counts)[:_EXACT_COLOURS]]
    palette = np.vstack([commonest, np.reshape(averaged, (-1, 3))]).astype(np.uint8)
    _, nearest = KDTree(palette).query(colours)
    reduced = Image.frombytes("P", picture.size, nearest[which].astype(np.uint8).tobytes())
    reduced.putpalette(palette.tobytes())
    reduced.save(path, optimize=True)
