"""Record the README's animation in Chromium: a drag of K on the opening preset, then its timeline.

python -m scripts.record_animation
"""

import argparse
import io
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from PIL import Image

from tests.support.browser import chromium, hold, serve, settle, slider, visitor

_DRAG = (*range(0, 44, 4), 52, 60, 68, 76, 84, 92, 100, 80, 60, 40)
_RESTS = {0: 1200, 40: 1200, 100: 900}  # milliseconds, by K


def _frames(page: Any) -> Iterator[tuple[Image.Image, int]]:
    def picture() -> Image.Image:
        page.locator("[data-testid=stage][aria-busy=false]").wait_for()
        page.wait_for_timeout(600)  # the curves under the other sliders follow
        return Image.open(io.BytesIO(page.screenshot())).convert("RGB")

    with hold(page, "K") as move:
        for K in _DRAG:
            move(K)
            yield picture(), _RESTS.get(K, 170)
    settle(page)
    last = int(slider(page, "moment").get_attribute("max"))
    with hold(page, "moment") as move:
        for place in range(last + 1):
            move(place)
            yield picture(), 1500 if place == last else 750


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    usual = Path(__file__).resolve().parent.parent / "docs" / "stage.gif"
    parser.add_argument("--output", type=Path, default=usual)
    output = parser.parse_args().output
    with serve() as server, chromium() as browser, visitor(browser, color_scheme="light") as page:
        page.goto(server.url)
        settle(page)
        page.wait_for_timeout(5000)
        pictures, durations = zip(*_frames(page), strict=True)
    # One palette for all, so that only what has changed is stored in each frame.
    palette = pictures[_DRAG.index(40)].quantize(255, Image.Quantize.FASTOCTREE)
    first, *rest = (item.quantize(palette=palette, dither=Image.Dither.NONE) for item in pictures)
    first.save(output, save_all=True, append_images=rest, duration=durations, loop=0)
    print(f"Wrote {output}: {len(pictures)} frames, {output.stat().st_size / 1e6:.1f} MB")


if __name__ == "__main__":
    main()
