"""Run a page without a browser, and read what it shows."""

import hashlib
import json
import re
from html import unescape
from urllib.parse import parse_qsl

from streamlit.testing.v1 import AppTest
from streamlit.util import calc_hash

from dashboard.kit.live import DrawContext
from dashboard.kit.live.frame_encoding import Decoder
from dashboard.problem.sources import OpenedRecording
from sortedl1.runtime.paths import DASHBOARD
from sortedl1.signals.recording import Channel, Recording


def go_to(app, address):
    """Choose a page by its address. `AppTest.switch_page` takes only a script's path."""
    app._page_hash = calc_hash(address)
    return app


def open_page(query="", view=None):
    app = AppTest.from_file(DASHBOARD / "app.py", default_timeout=180)
    if view:
        go_to(app, view)
    app.query_params.update(parse_qsl(query, keep_blank_values=True))
    app.run()
    assert not app.exception
    return app


def press_in_group(app, key, value):
    """Press a button of a `button_group`, which AppTest knows only as a component."""
    (group,) = (item for item in app.get("bidi_component") if item.proto.id.endswith(f"-{key}"))
    states = app._tree.get_widget_states()
    trigger = states.widgets.add(id=f"$$STREAMLIT_INTERNAL_KEY_{group.proto.id}__events")
    trigger.json_trigger_value = json.dumps([{"event": "pressed", "value": {"value": value}}])
    app._run(states)
    assert not app.exception
    return app


def choose_signal(app, name):
    return press_in_group(app, "signal", name)


def settings(app):
    return app.session_state["address.values"]


def stage(app):
    """What the page's stage is told, and its slots: HTML, None, or a chart as a dict."""
    found = [item.proto for item in app.get("bidi_component")]
    found = [item for item in found if item.component_name == "sortedl1_stage"]
    return Decoder().decode(found[0].bytes) if found else ({}, {})


def slots(app):
    return stage(app)[1]


def rows_once_live(app):
    """As `rows`, of the frame that the stage's socket asks for once the page has opened."""
    scene = app.session_state["live.tab"].scene
    frame = scene.draw(scene.parse(stage(app)[0]["values"]), DrawContext())
    return rows_in("".join(piece for piece in frame.values() if isinstance(piece, str)))


def words(html):
    return " ".join(
        unescape(re.sub("<[^>]*>", " ", re.sub("</?abbr[^>]*>", "", html or ""))).split()
    )


def rows_in(html):
    """The `data-` attributes of each method's card or row, and its text."""
    found = re.findall(r"<(tr|div) ([^>]*data-method[^>]*)>(.*?)</\1>", html)
    return [
        dict(re.findall(r'data-(\w+)="([^"]*)"', attributes), text=words(cells))
        for _, attributes, cells in found
    ]


def rows(app):
    pieces = [*(item.proto.body for item in app.get("html")), *slots(app).values()]
    return rows_in("".join(piece for piece in pieces if isinstance(piece, str)))


def scores(app):
    return {row["method"]: float(row["score"]) for row in rows(app) if "score" in row}


def messages(app):
    """Streamlit's warnings and hints, and the stage's error, verdict and notes."""
    about, shown = stage(app)
    said = [item.value.replace("\\", "") for item in [*app.warning, *app.info]]
    said += [about.get("error"), words(shown.get("verdict")), words(shown.get("notes"))]
    return " ".join(filter(None, said))


def recording_of(samples, units=""):
    class Held(Recording):
        name, channels = "held", (Channel("lead", samples.size, None, units),)

        def _samples(self, index, start, stop):
            return samples[start:stop].copy()

    return OpenedRecording(Held(), hashlib.sha256(samples.tobytes()).hexdigest() + units, "")
