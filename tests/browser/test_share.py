"""The lecturer hands the room a link, which leaves them only some of the controls."""

import io
from urllib.parse import parse_qsl, urlsplit

import zxingcpp
from PIL import Image
from playwright.sync_api import expect

from tests.support.browser import save_file, scores, slider

PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
SMALL = "n=64&m=32&s=12&K=10&r=3&methods=l1,irl1,multi-level"


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def shown_link(page):
    expect(page.locator("dialog.share[open]:not([data-waiting])")).to_be_visible()
    return page.get_by_role("textbox", name="Link").input_value()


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
    dialog.get_by_role("checkbox", name="Open in Present mode").check()
    dialog.get_by_label("The class can change").select_option(label="only K, entries favoured")
    settle(page)
    button(page, "Copy link").press("Enter")
    expect(dialog.get_by_role("status")).to_have_text("Copied.")
    expect(dialog.get_by_role("alert")).to_contain_text("--address 0.0.0.0")
    link = page.evaluate("navigator.clipboard.readText()")
    query = dict(parse_qsl(urlsplit(link).query))
    hidden = query.pop("hide")
    assert query == dict(parse_qsl(SMALL), K="11", seed="0", moment="0", present="1")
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
    expect(phone.get_by_role("slider")).to_have_count(2)  # K and the timeline
    expect(phone.locator(".st-key-preset")).to_be_hidden()
    expect(phone.locator("[data-signal=ecg]")).to_be_hidden()
    button(phone, "Share").tap()
    assert f"hide={hidden}" in shown_link(phone)
    expect(phone.get_by_alt_text("QR code")).to_be_in_viewport(ratio=1)
    button(phone, "Close").tap()
    assert Image.open(save_file(phone, "PNG: Sorted sizes").path()).size == (1920, 1080)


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
    page.get_by_role("link", name="Studies").click()
    page.get_by_role("link", name="Recovery curve").click()
    settle(page)
    button(page, "Share").click()
    button(page, "Copy link").click()
    expect(page.get_by_role("dialog").get_by_role("status")).to_have_text("Copied.")
    expect(page.get_by_role("dialog").get_by_role("alert")).not_to_contain_text("carry")
    page.keyboard.press("Escape")
    button(page, "Run your own…").click()
    box = page.locator(".st-key-rc_s input")
    box.press("ControlOrMeta+v")
    expect(box).to_have_value(f"{server.url}/course/sparse/recovery_curve?rc_kind=sign")
    assert b"<svg" in save_file(page, "SVG:").path().read_bytes()


def test_streamlits_controls_can_be_hidden_but_not_the_page(server, page, settle):
    page.goto(server.url + "/recovery_curve?rc_kind=sign&hide=rc_kind,recovery,lecture-bar")
    settle(page)
    expect(page.locator(".st-key-rc_kind")).to_be_hidden()
    expect(page.locator(".st-key-rc_sensing")).to_be_visible()
    expect(page.locator(".st-key-recovery")).to_be_visible()
    expect(page.get_by_test_id("stCode")).to_contain_text("--kind sign")
    button(page, "Share").click()
    assert shown_link(page).endswith("?rc_kind=sign&hide=rc_kind,recovery,lecture-bar")
