"""Pictures from the browser become a GIF; anything else is refused."""

import base64
import io

import pytest
from PIL import Image, ImageSequence

from dashboard.lecture.animation import gif
from sortedl1 import InputError


def picture(colour, size=(8, 6), kind="PNG"):
    file, image = io.BytesIO(), Image.new("RGB", size, "white")
    image.paste(colour, (2, 2, 5, 5))
    image.save(file, kind)
    return base64.b64encode(file.getvalue()).decode()


def test_pictures_keep_their_order_and_colours_and_the_tallest_is_whole():
    colours = [(15, 116, 196), (219, 150, 0), (0, 0, 0)]
    sizes = [(8, 6), (8, 9), (8, 6)]
    made = Image.open(io.BytesIO(gif(list(map(picture, colours, sizes)))))
    frames = [frame.convert("RGB") for frame in ImageSequence.Iterator(made)]
    assert made.size == (8, 9) and made.info["loop"] == 0
    assert [frame.getpixel((3, 3)) for frame in frames] == colours
    assert {frame.getpixel((7, 8)) for frame in frames} == {(255, 255, 255)}


@pytest.mark.parametrize(
    "pictures",
    [
        [],
        "text",
        [None],
        ["é"],
        [picture("red")] * 41,
        [picture("red")[:60]],
        [picture("red", (1281, 6))],
        [picture("red", kind="BMP")],
    ],
)
def test_anything_but_a_few_small_pngs_is_refused(pictures):
    with pytest.raises(InputError, match="picture"):
        gif(pictures)
