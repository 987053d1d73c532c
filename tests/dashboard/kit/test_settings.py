"""Settings and the URL."""

import numpy as np
import pytest
from streamlit.testing.v1 import AppTest

from dashboard.kit import address
from dashboard.kit.settings import Real
from tests.dashboard.pages import messages, open_page, scores

SMALL = "n=48&m=20&s=10"


def query(app):
    return {k: v[-1] if isinstance(v, list) else v for k, v in app.query_params.items()}


@pytest.mark.parametrize(
    "mangled",
    ["K=-1", "K=1.5", "K=", "K=²", "r=nan", "r=1e999", "omega=2", "kind=Gaussian", "plain=maybe",
     "methods=l1,l7", "signal=radio", "view=9", "seed=4294967296", "seed=" + "9" * 5000],
    ids=lambda text: text[:20],
)  # fmt: skip
def test_a_mangled_value_falls_back_with_a_notice(mangled):
    app = open_page(f"{SMALL}&{mangled}")
    assert f"link's {mangled[:20]}" in messages(app)
    assert scores(app) == scores(open_page(SMALL))
    assert query(app) == {"n": "48", "m": "20", "s": "10", "seed": "0"}
    assert not app.run().warning


def test_a_misspelt_name_is_dropped_with_a_notice():
    app = open_page(f"{SMALL}&k=5&t_size=3")
    assert "link's k is not a setting" in messages(app)
    assert set(query(app)) == {"n", "m", "s", "seed", "t_size"}


def test_controls_write_short_values_to_the_url():
    app = open_page(SMALL)
    app.selectbox(key="kind").set_value("power-law").run()
    app.slider(key="step").set_value(0.35).run()
    app.toggle(key="plain").set_value(True).run()
    assert query(app).items() >= {"kind": "power-law", "step": "0.35", "plain": "1"}.items()
    app.checkbox(key="alpha.automatic").uncheck().run()
    assert query(app)["alpha"] == "100"
    app.checkbox(key="alpha.automatic").check().run()
    assert "alpha" not in query(app)


@pytest.mark.parametrize(("with_release", "alpha"), [(True, None), (False, "15")])
def test_an_old_value_that_comes_back_with_a_release_is_no_change(with_release, alpha):
    def page():
        import streamlit as st

        from dashboard.kit import address
        from dashboard.kit.settings import Real

        address.synchronise({"alpha"})
        automatic = st.session_state.get("automatic", 15.0)
        Real("alpha", automatic, "α", "", 0, 100).optional_number_input("auto", "")

    app = AppTest.from_function(page, default_timeout=60).run()
    app.session_state["automatic"] = 20.0
    assert app.run().number_input(key="alpha").value == 20
    if with_release:
        app.session_state["live"] = {"release": {"id": "1"}}
    app.number_input(key="alpha").set_value(15.0).run()
    assert query(app).get("alpha") == alpha
    assert app.number_input(key="alpha").value == float(alpha or 20)


def test_a_list_tells_the_browser_when_only_its_labels_change():
    def page():
        import streamlit as st

        from dashboard.problem.sources import CHANNEL

        CHANNEL.draw_selectbox(0, {0: st.session_state.get("lead", "MLII"), 1: "V5"})

    app = AppTest.from_function(page, default_timeout=60).run()
    assert not app.run().selectbox[0].proto.set_value
    app.session_state["lead"] = "i"
    box = app._run().selectbox[0].proto
    assert (box.set_value, box.raw_value) == (True, "i")


def test_every_float_survives_the_url():
    setting = Real("x", 0.0, "", "", -np.inf, np.inf)
    rng = np.random.default_rng(0)
    for value in [
        0.0,
        10.0,
        1e16,
        *(rng.standard_normal(200) * 10.0 ** rng.integers(-30, 30, 200)),
    ]:
        assert setting.parse(address.encode(value)) == value
        assert "+" not in address.encode(value)
