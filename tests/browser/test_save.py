"""The Save menu's figures, picture, animation and embed snippet."""

import io
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image, ImageSequence
from playwright.sync_api import expect

from tests.support.browser import save_file, scores, slider

SMALL = "n=64&m=32&s=12&K=10&r=3&omega=0.2&methods=l1,irl1,two-level,multi-level"
MARGIN = 16  # around a picture of the stage


def saved(page, label):
    return save_file(page, label).path().read_bytes()


def svg_text(page, title):
    svg = saved(page, re.compile(f"SVG: .*{title}"))
    return "".join(ElementTree.fromstring(svg).itertext())


def likeness(picture, page, part):
    """The correlation of a part of the stage in the picture with the same part of the screen."""
    stage, box = page.get_by_test_id("stage").bounding_box(), part.bounding_box()
    scale = picture.width / (stage["width"] + 2 * MARGIN)
    left, top = (box[axis] - stage[axis] + MARGIN for axis in "xy")
    edges = tuple(scale * edge for edge in (left, top, left + box["width"], top + box["height"]))
    size = (round(box["width"] / 4), round(box["height"] / 4))
    screen = Image.open(io.BytesIO(part.screenshot())).convert("L").resize(size)
    drawn = picture.convert("L").resize(size, box=edges)
    return np.corrcoef(np.ravel(screen), np.ravel(drawn))[0, 1]


@pytest.mark.parametrize(
    ("path", "title", "words"),
    [
        (f"/?{SMALL}", "MSE by iteration", ["multi-level", "favoured = 10", "= 0.2", "n = 64"]),
        ("/recovery_curve", "mean time", ["IRL1 by value", "Nonzeros s", "study recovery-curve"]),
    ],
)
def test_a_figure_is_saved_whole_from_the_dark_theme(server, new_page, settle, path, title, words):
    page = new_page(color_scheme="dark", viewport={"width": 1600, "height": 900})
    page.goto(server.url + path)
    settle(page)
    text = svg_text(page, title)
    assert all(word in text for word in [title, *words])
    assert "IST step" not in text

    picture = Image.open(io.BytesIO(saved(page, re.compile(f"PNG: .*{title}")))).convert("RGB")
    pixels = np.array(picture).astype(int)
    assert picture.size == (1920, 1080)
    inked = (pixels < 250).any(axis=2)
    assert inked.sum() == inked[15:-15, 15:-15].sum()  # white all round: nothing runs off
    # Multi-level's own blue, well below the legend: the curve is there, and not only its frame.
    assert (np.abs(pixels[350:] - [0x0F, 0x74, 0xC4]).max(axis=2) < 12).sum() > 1000


def test_the_stage_is_taken_away_as_it_is_on_the_screen(server, page, settle):
    page.goto(f"{server.url}/?{SMALL}")
    settle(page)
    address, before = page.url, scores(page)
    signal, timeline = page.get_by_test_id("stage-signal"), slider(page, "moment")
    footer = svg_text(page, "multi-level")
    assert "favoured = 10" in footer and "= 3" in footer and "ω" not in footer

    picture = Image.open(io.BytesIO(saved(page, "Picture")))
    assert picture.width == 2560
    for part in ("[data-slot=signal]", ".methods", "[data-slot=problem]"):
        assert likeness(picture, page, page.locator(part)) > 0.9, part

    dialog = page.get_by_role("dialog", name="Save", exact=True)
    page.get_by_role("button", name="Save", exact=True).click()
    dialog.get_by_role("combobox").select_option("K")
    dialog.get_by_role("button", name="Animation").click()
    expect(dialog.get_by_role("progressbar")).to_have_attribute("value", re.compile(r"0\.\d"))
    dialog.get_by_role("button", name="Cancel").click()
    expect(dialog.get_by_role("status")).to_have_text("Cancelled.")
    dialog.get_by_role("combobox").select_option("moment")
    with page.expect_download() as download:
        dialog.get_by_role("button", name="Animation").click()
    dialog.get_by_role("button", name="Embed").click()
    expect(dialog.get_by_role("status")).to_contain_text("only on this computer")
    snippet = dialog.get_by_role("textbox").input_value()
    dialog.get_by_role("button", name="Close").click()
    settle(page)
    assert (page.url, scores(page)) == (address, before)

    animation = Image.open(download.value.path())
    frames = [frame.convert("RGB") for frame in ImageSequence.Iterator(animation)]
    assert animation.format == "GIF" and len(frames) == int(timeline.get_attribute("max")) + 1
    assert likeness(frames[-1], page, signal) > max(0.9, likeness(frames[0], page, signal))
    timeline.press("Home")
    settle(page)
    assert likeness(frames[0], page, signal) > max(0.9, likeness(frames[-1], page, signal))

    page.goto(server.url + "/_stcore/health")
    page.set_content(snippet)
    embedded = page.frame_locator("iframe").locator("[data-method=multi-level]")
    assert float(embedded.get_attribute("data-score")) == before["multi-level"]
