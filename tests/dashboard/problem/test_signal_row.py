"""What belongs to a signal stays behind when another source is chosen."""

import numpy as np
import pytest

import sortedl1 as sl
from dashboard.kit.page_info import PageInfo
from dashboard.lecture.link import own_settings
from dashboard.problem import presets
from sortedl1.signals.bundled import bundled_ecg
from tests.dashboard.pages import choose_signal, go_to, open_page, scores, settings

OWN = "n=64&m=26&s=15&snr=30&K=9&r=2&omega=0.3&alpha=5&seed=3&methods=l1"


@pytest.mark.parametrize(
    ("source", "expected"), [("ecg", {"signal": "ecg"}), ("smooth", {"kind": "heavisine"})]
)
def test_another_source_keeps_only_the_methods_and_the_seed(source, expected):
    app = choose_signal(open_page(OWN), source)
    assert settings(app) == {"seed": "3", "methods": "l1", **expected}


def test_the_same_source_and_an_open_panel_change_nothing():
    app = open_page(OWN)
    before = settings(app)
    for name in ("synthetic", "physionet", "upload", "no such source"):
        assert settings(choose_signal(app, name)) == before
    assert settings(app.selectbox("kind").select("sign").run()) == before | {"kind": "sign"}


def test_the_ecg_that_stands_in_on_whole_record_has_nothing_of_the_spikes():
    app = open_page(OWN)
    before = settings(app)
    assert settings(go_to(app, "whole_record").run()).keys().isdisjoint({"K", "r", "m", "snr"})
    assert settings(go_to(app, "explore").run()) == before


def test_a_preset_keeps_the_visitors_methods_and_reset_does_not():
    app = open_page(OWN).menu_button("preset").click("noise").run()
    assert (settings(app)["snr"], settings(app)["methods"]) == ("30", "l1")
    app.menu_button("preset").click("reset").run()
    assert settings(app)["s"] == "35" and "methods" not in settings(app)


@pytest.mark.parametrize(
    ("given", "is_preset"),
    [({}, True), ({"s": "30"}, True), ({"K": "41"}, False), ({"signal": "ecg"}, False)],
)
def test_a_presets_setting_is_not_the_visitors(given, is_preset, monkeypatch):
    values = {"K": "40", "r": "3", "omega": "0.1", **given}
    monkeypatch.setattr("dashboard.kit.address.values", lambda: values)
    assert presets.is_preset_setting() == is_preset


def test_the_slider_k_is_not_the_greedy_sparsity_but_a_released_links_is():
    problem, sizes = sl.Problem.synthetic("gaussian", 64, 26, 8), "n=64&m=26&s=8"
    own, held = (sl.compare(problem, "omp", **K).scores["omp"]["mse"] for K in ({}, {"K": 3}))
    assert own < held / 100
    assert scores(open_page(f"{sizes}&K=3&methods=omp"))["omp"] == pytest.approx(held)

    app = open_page(f"{sizes}&K=3&methods=l1")
    app.query_params["methods"] = "omp"
    assert scores(app.run())["omp"] == pytest.approx(own)
    link = "&".join(map("=".join, settings(app).items()))
    assert scores(open_page(link))["omp"] == pytest.approx(own)


def test_a_shared_link_keeps_k_from_the_greedy_methods():
    app = open_page("n=64&m=26&s=8&K=3&methods=omp&K_for=sorted")
    info = next(item for item in app.session_state.values() if isinstance(item, PageInfo))
    assert own_settings(settings(app), info.settings)["K_for"] == "sorted"


def test_a_released_links_gamma_is_the_registered_methods(register):
    def scaled(A, b, gamma: float = 0.5):
        return gamma * np.linalg.lstsq(A, b)[0]

    register(scaled, parameters={"gamma": sl.Parameter(low=0, high=1)})
    link = "kind=doppler&n=64&m=32&methods=scaled&gamma=0.25"
    problem = sl.Problem.synthetic("doppler", 64, 32)
    expected = sl.compare(problem, "scaled", gamma=0.25).scores
    found = scores(open_page(link))
    assert [found[name] for name in expected] == pytest.approx(
        [s["mse"] for s in expected.values()]
    )

    weighted = sl.compare(problem.with_prior(gamma=0.25), "l1").scores["l1"]["mse"]
    assert weighted != pytest.approx(expected["l1"]["mse"])
    assert scores(open_page(link + "&gamma_for=problem"))["l1"] == pytest.approx(weighted)


def test_random_samples_of_a_signal_that_is_sparse_in_cosines():
    app = open_page("signal=ecg&n=64&m=32&methods=l1")
    app.selectbox("wavelet").select("dct")
    app.selectbox("sensing").select("samples").run()
    samples = bundled_ecg().read(0, 0, 64).samples
    problem = sl.Problem.measure(samples, m=32, sensing="samples", basis="dct")
    assert scores(app)["l1"] == pytest.approx(sl.metrics.mse(sl.solve(problem, "l1").x, samples))
    for view in ("coefficients", "map"):
        app.query_params["view"] = view
        assert not app.run().exception


def test_the_choice_of_methods_travels_and_replaces_a_pages_own():
    app = open_page("n=32&m=16&s=3&rc_methods=l1,isd", "recovery_curve")
    assert app.multiselect("methods").value == ["l1", "isd"]
    app.multiselect("methods").select("irls").run()
    assert "rc_methods" not in settings(app)
    assert {"isd", "irls"} <= set(scores(go_to(app, "explore").run()))
