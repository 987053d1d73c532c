"""The lecturer's journey: present, hand the room a link, and take a figure for the slides."""

import io
import re
from urllib.parse import parse_qsl, urlsplit
from xml.etree import ElementTree

import numpy as np
import pytest
import zxingcpp
from PIL import Image
from playwright.sync_api import expect

from tests.support.browser import scores, slider

PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
SMALL = "n=64&m=32&s=12&K=10&r=3&methods=l1,irl1,multi-level"
# Whatever of the stage is outside the window, or has its words cut off.
CLIPPED = """stage => [...stage.querySelectorAll(':not(svg *, .plot *, option)')].filter(part => {
    const box = part.getBoundingClientRect(), cuts = getComputedStyle(part).overflow !== 'visible';
    const over = part.scrollWidth > part.clientWidth + 1
        || part.scrollHeight > part.clientHeight + 3;
    return box.width > 1 && (box.right > innerWidth || box.bottom > innerHeight || box.left < 0
        || box.top < 0 || (cuts && over && !part.matches('input, select')));
}).map(part => part.outerHTML.slice(0, 120))"""


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def type_size(element):
    return element.evaluate("element => parseFloat(getComputedStyle(element).fontSize)")


def shown_link(page):
    expect(page.locator("dialog.share[open]:not([data-waiting])")).to_be_visible()
    return page.get_by_role("textbox", name="Link").input_value()


def saved(page, name):
    with page.expect_download() as download:
        page.get_by_role("button", name=name).first.click()
    return download.value.path().read_bytes()


@pytest.mark.parametrize("size", [(1280, 720), (1920, 1080)])
def test_present_fills_a_projector_with_larger_type(server, new_page, settle, size):
    page = new_page(viewport={"width": size[0], "height": size[1]})
    page.goto(server.url)
    settle(page)
    stage, navigation = page.get_by_test_id("stage"), page.get_by_test_id("stTopNavLink").first
    usual, before = type_size(stage), scores(page)
    assert type_size(navigation.locator("p")) > 0.8 * usual
    button(page, "Present").press("Enter")
    expect(page).to_have_url(re.compile("present=1"))
    settle(page)
    expect(navigation).to_be_hidden()
    expect(button(page, "Stop presenting")).to_be_focused()
    assert type_size(stage) >= 1.2 * usual and scores(page) == before
    assert stage.evaluate(CLIPPED) == []

    button(page, "Share").click()
    assert "present=1" in shown_link(page)
    aside = page.get_by_role("group", name="Hide in the sidebar")
    for name in ("The whole sidebar", "Methods"):
        expect(aside.get_by_role("checkbox", name=name)).to_have_count(1)
    expect(page.get_by_role("checkbox", name="Greedy")).to_have_count(0)
    assert page.get_by_alt_text("QR code").bounding_box()["height"] > 0.85 * size[1]
    button(page, "Close").click()
    expect(button(page, "Share")).to_be_focused()
    page.keyboard.press("Escape")
    expect(navigation).to_be_visible()
    expect(page).not_to_have_url(re.compile("present"))
    assert type_size(stage) == usual


def test_a_phone_opens_the_scanned_link_on_the_same_numbers(server, new_page, settle):
    page = new_page(permissions=["clipboard-read", "clipboard-write"], color_scheme="dark")
    page.goto(f"{server.url}/?{SMALL}&t_size=5&rc_kind=sign")
    settle(page)
    slider(page, "moment").press("Home")
    settle(page)
    # The address has not yet followed the key when the dialog opens.
    slider(page, "K").press("ArrowRight")
    button(page, "Share").press("Enter")
    dialog = page.get_by_role("dialog", name="Share this page")
    for control in ("r, multi-level", "Presets", "Open in Present mode"):
        dialog.get_by_role("checkbox", name=control).check()
    settle(page)
    button(page, "Copy link").press("Enter")
    expect(dialog.get_by_role("status")).to_have_text("Copied.")
    expect(dialog.get_by_role("alert")).to_contain_text("--address 0.0.0.0")
    link = page.evaluate("navigator.clipboard.readText()")
    wanted = dict(parse_qsl(SMALL), K="11", seed="0", moment="0", hide="r,preset", present="1")
    assert dict(parse_qsl(urlsplit(link).query)) == wanted
    # As a camera far from the screen would have it.
    seen = Image.open(io.BytesIO(page.screenshot())).resize((320, 180), Image.Resampling.LANCZOS)
    assert [code.text for code in zxingcpp.read_barcodes(seen)] == [link]

    phone = new_page(**PHONE)
    phone.goto(link)
    settle(phone)
    assert scores(phone) == scores(page) and len(scores(page)) == 3
    expect(slider(phone, "r")).to_be_hidden()
    expect(slider(phone, "K")).to_be_in_viewport()
    button(phone, "Stop presenting").tap()
    expect(phone.locator(".st-key-reset")).to_be_visible()
    expect(phone.locator(".st-key-preset")).to_be_hidden()
    button(phone, "Share").tap()
    assert "hide=r,preset" in shown_link(phone)
    expect(phone.get_by_alt_text("QR code")).to_be_in_viewport(ratio=1)
    button(phone, "Close").tap()
    button(phone, "Figures").tap()
    assert Image.open(io.BytesIO(saved(phone, "PNG: Sorted sizes"))).size == (1920, 1080)


def test_a_link_is_copied_over_plain_http_under_a_base_path(start_server, new_page, settle):
    server = start_server(STREAMLIT_SERVER_BASE_URL_PATH="course/sparse")
    page = new_page()
    page.add_init_script("delete Navigator.prototype.clipboard")  # as on any http host but this
    page.goto(f"{server.url}/course/sparse/?signal=upload&rc_kind=sign")
    settle(page)
    button(page, "Share").click()
    assert shown_link(page) == f"{server.url}/course/sparse/?signal=upload"
    expect(page.get_by_role("dialog").get_by_role("alert")).to_contain_text("carry your file")
    page.keyboard.press("Escape")
    page.get_by_role("link", name="Recovery curve").click()
    settle(page)
    button(page, "Share").click()
    button(page, "Copy link").click()
    expect(page.get_by_role("dialog").get_by_role("status")).to_have_text("Copied.")
    expect(page.get_by_role("dialog").get_by_role("alert")).not_to_contain_text("carry")
    page.keyboard.press("Escape")
    box = page.locator(".st-key-rc_s input")
    box.press("ControlOrMeta+v")
    expect(box).to_have_value(f"{server.url}/course/sparse/recovery_curve?rc_kind=sign")
    button(page, "Figures").click()
    assert b"<svg" in saved(page, "SVG:")


@pytest.mark.parametrize(
    ("path", "title", "words"),
    [
        (f"/?{SMALL}", "MSE by iteration", ["Sorted IRL1, multi-level", "favoured = 10", "n = 64"]),
        ("/recovery_curve", "mean time", ["IRL1 by value", "Nonzeros s", "study recovery-curve"]),
    ],
)
def test_a_figure_is_saved_whole_from_the_dark_theme(server, new_page, settle, path, title, words):
    page = new_page(color_scheme="dark")
    page.goto(server.url + path)
    settle(page)
    button(page, "Figures").click()
    svg = saved(page, re.compile(f"SVG: .*{title}"))
    text = "".join(ElementTree.fromstring(svg).itertext())
    assert all(word in text for word in [title, *words])
    assert "IST step" not in text

    picture = Image.open(io.BytesIO(saved(page, re.compile(f"PNG: .*{title}")))).convert("RGB")
    pixels = np.array(picture).astype(int)
    assert picture.size == (1920, 1080)
    inked = (pixels < 250).any(axis=2)
    assert inked.sum() == inked[15:-15, 15:-15].sum()  # white all round: nothing runs off
    # Multi-level's own blue, well below the legend: the curve is there, and not only its frame.
    assert (np.abs(pixels[350:] - [0x0F, 0x74, 0xC4]).max(axis=2) < 12).sum() > 1000


def test_streamlits_controls_can_be_hidden_but_not_the_page(server, page, settle):
    page.goto(server.url + "/recovery_curve?rc_kind=sign&hide=rc_kind,recovery,lecture-bar")
    settle(page)
    expect(page.locator(".st-key-rc_kind")).to_be_hidden()
    expect(page.locator(".st-key-rc_sensing")).to_be_visible()
    expect(page.locator(".st-key-recovery")).to_be_visible()
    expect(page.get_by_test_id("stCode")).to_contain_text("--kind sign")
    button(page, "Share").click()
    assert shown_link(page).endswith("?rc_kind=sign&hide=rc_kind")
