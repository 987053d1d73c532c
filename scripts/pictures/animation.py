"""The README's animation: an ECG is picked, K is dragged, and the run plays."""

import io
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from PIL import Image

from scripts.pictures.studio import Studio
from tests.support.browser import hold, settle, slider

_DRAG = (120, 100, 80, 60, 40, 20, 0, 20, 40, 60, 80, 100, 120, 140, 160, 180, 200)
_RESTS = {0: 1200, 200: 1500}  # milliseconds, by K
_CURVES_MILLISECONDS = 20_000  # for idle time to fill the curves under the sliders


def _frames(page: Any) -> Iterator[tuple[Image.Image, int]]:
    def picture() -> Image.Image:
        page.locator("[data-testid=stage][aria-busy=false]").wait_for()
        page.wait_for_timeout(600)  # Adaptive's line follows the cards
        return Image.open(io.BytesIO(page.screenshot())).convert("RGB")

    yield picture(), 2000
    ecg = page.locator("[data-signal=ecg]")
    ecg.hover()
    yield picture(), 600
    ecg.click()
    settle(page)
    page.wait_for_timeout(_CURVES_MILLISECONDS)
    yield picture(), 2200
    with hold(page, "K") as move:
        for K in _DRAG:
            move(K)
            yield picture(), _RESTS.get(K, 200)
    settle(page)
    last = int(slider(page, "moment").get_attribute("max"))
    with hold(page, "moment") as move:
        for place in range(last + 1):
            move(place)
            yield picture(), 1500 if place == last else 400


def _record(studio: Studio, path: Path) -> None:
    with studio.dashboard() as page:
        page.wait_for_timeout(_CURVES_MILLISECONDS // 2)
        pictures, durations = zip(*_frames(page), strict=True)
    # One palette for all, so that only what has changed is stored in each frame.
    both = Image.new("RGB", (pictures[0].width, 2 * pictures[0].height))
    both.paste(pictures[0])
    both.paste(pictures[-1], (0, pictures[0].height))
    palette = both.quantize(255, Image.Quantize.FASTOCTREE)
    first, *rest = (item.quantize(palette=palette, dither=Image.Dither.NONE) for item in pictures)
    first.save(path, save_all=True, append_images=rest, duration=durations, loop=0)


PICTURES = {"stage.gif": _record}
