"""An example is only lent: the visitor's own settings come back."""

from urllib.parse import parse_qsl

import pytest

from tests.dashboard.pages import choose_signal, open_page, settings

OWN = {"n": "48", "m": "20", "s": "9", "seed": "7", "K": "5", "r": "2", "methods": "multi-level"}
EXAMPLE = "n=100&m=30&s=8&seed=3304718826&methods=l1&from=example"


@pytest.fixture
def app():
    app = open_page("&".join(map("=".join, OWN.items())))
    app.query_params.clear()
    app.query_params.update(parse_qsl(EXAMPLE))
    assert settings(app.run()) == dict(parse_qsl(EXAMPLE))
    return app


def press(app, label):
    return next(item for item in app.button if item.label == label).click().run()


def test_they_come_back_when_asked_for_even_after_changes(app):
    app.number_input(key="seed").set_value(1).run()
    assert settings(press(app, "Back to my settings")) == OWN


def test_they_come_back_on_another_page(app):
    assert settings(app.switch_page("views/studies/recovery_curve.py").run()) == OWN


def test_the_next_signal_has_nothing_of_the_example(app):
    choose_signal(app, "ecg")
    assert settings(app) == {"signal": "ecg", "seed": "7", "methods": "multi-level"}


def test_an_example_can_be_kept(app):
    press(app, "Keep these")
    assert settings(app.switch_page("views/studies/recovery_curve.py").run())["n"] == "100"


def test_with_no_settings_of_ones_own_the_way_back_is_to_the_opening():
    assert settings(press(open_page(EXAMPLE), "Back to my settings"))["s"] == "47"
