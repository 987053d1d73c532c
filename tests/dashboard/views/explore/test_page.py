"""Explore, run without a browser. Its numbers are checked against the library called directly."""

import numpy as np
import pytest
import scipy.sparse

import sortedl1 as sl
from dashboard.problem import signal_row, sources
from dashboard.problem.presets import PRESETS
from dashboard.runs.parameters import VIEW
from sortedl1.methods.table import DEFAULT_METHODS
from sortedl1.signals.bundled import bundled_ecg
from tests.dashboard.pages import messages, open_page, recording_of, scores, slots

SMALL = "n=64&m=24&s=12&"


def mse(problem, method, **parameters):
    result = sl.solve(problem, method, **sl.METHODS[method].select(parameters))
    return np.mean((result.x - problem.truth) ** 2)


def assert_shows(app, problem, **parameters):
    shown = scores(app)
    assert len(shown) >= 2
    assert shown == pytest.approx({name: mse(problem, name, **parameters) for name in shown})


def test_the_bare_address_opens_where_l1_fails_and_writes_that_into_the_address():
    app = open_page()
    assert_shows(app, sl.Problem.synthetic("gaussian", 256, 100, 47), K=40, r=3, omega=0.1)
    assert scores(app)["multi-level"] < 1e-20 < scores(app)["irl1"] < scores(app)["l1"]
    assert app.session_state["address.values"]["s"] == "47"


def test_any_parameter_at_all_keeps_the_released_defaults():
    assert_shows(open_page("seed=0"), sl.Problem.synthetic("gaussian", 256, 100, 40))


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_replaces_the_settings_and_reset_returns_to_it(name):
    app, preset = open_page(SMALL + "sensing=dct&plain=1"), PRESETS[name]
    assert "sensing = dct, plain IST" in slots(app)["advanced"]
    app.menu_button("preset").click(name).run()
    shown = scores(app)
    held = {key: preset.settings[key] for key in ("K", "r", "omega")}
    expected = sl.compare(preset.problem_spec(0).build(), list(shown), **held).table["mse"]
    assert shown == pytest.approx(expected.to_dict()) and slots(app)["advanced"] is None
    app.number_input(key="seed").set_value(9).run()
    assert scores(app) != shown == scores(app.menu_button("preset").click("reset").run())


@pytest.mark.parametrize(
    ("view", "slot", "words"),
    [
        ("signal", "signal", "multi-level"),
        ("rows", "wide", "Each answer alone"),
        ("convergence", "wide", "objective by iteration"),
        ("table", "wide", "objective by iteration"),
        ("coefficients", "wide", "Wavelet coefficients"),
        ("player&watch=irl1", "signal", "IRL1 by value"),
    ],
)
def test_a_released_view_leads_to_the_matching_one(view, slot, words):
    shown = slots(open_page(f"kind=bumps&n=64&methods=multi-level&view={view}"))
    assert words in shown[slot]["title"]
    assert ("Why it stopped" in (shown["table"] or "")) == (view in ("table", "convergence"))
    assert ("data-autoplay" in (shown["timeline"] or "")) == view.startswith("player")


def test_a_link_gives_exactly_a_synthetic_problem():
    app = open_page(f"{SMALL}kind=sign&sensing=dct&seed={2**32 - 1}&snr=17.5&K=7&r=2.25&omega=0")
    problem = sl.Problem.synthetic("sign", 64, 24, 12, sensing="dct", seed=2**32 - 1, snr_db=17.5)
    assert_shows(app, problem, K=7, r=2.25, omega=0.0, alpha=problem.suggested_alpha())


@pytest.mark.parametrize(
    ("query", "parameters"),
    [
        ("exact=1", {}),
        ("alpha=3.5", {"alpha": 3.5}),
        ("alpha=2&plain=1&step=0.5", {"alpha": 2.0, "accelerated": False, "step": 0.5}),
    ],
)
def test_advanced_settings_reach_the_methods(query, parameters):
    problem = sl.Problem.synthetic("gaussian", 64, 24, 12, snr_db=20)
    assert_shows(open_page(f"{SMALL}snr=20&{query}"), problem, **parameters)


def test_a_link_gives_exactly_a_window_of_the_ecg():
    app = open_page("signal=ecg&start=777&n=200&m=70&wavelet=sym4&level=3&seed=5")
    samples = bundled_ecg().read(0).samples[777:977]
    assert_shows(app, sl.Problem.measure(samples, 70, seed=5, wavelet="sym4", level=3))


@pytest.mark.parametrize(
    ("query", "words"),
    [
        (SMALL + "K=0", "ℓ1 itself"),
        (SMALL + "K=60", "exceeds m"),
        (SMALL + "K=5000", "does not fit"),
        ("n=64&m=10&s=30", "only 10 measurements"),
        ("n=32&m=32&s=5", "m ≥ n"),
        ("n=32&m=500&s=5", "does not fit"),
        ("n=32&s=0", "flat"),
        (SMALL + "step=4&plain=1", "diverged"),
        (SMALL + "step=4", "diverged"),
        (SMALL + "methods=", "at least one method"),
        ("signal=ecg&n=64&start=99999999", "does not fit"),
    ],
)
@pytest.mark.parametrize("view", ["signal", "convergence"])
def test_awkward_settings_are_explained(query, words, view):
    assert words in messages(open_page(f"{query}&view={view}"))


@pytest.mark.parametrize("seed", range(16))
def test_no_corner_of_the_settings_fails(seed):
    corners = {
        "signal": ["synthetic", "ecg"],
        "kind": ["gaussian", "power-law", "blocks"],
        "n": [2, 3, 37],
        "m": [1, 2, 37],
        "s": [0, 1, 37],
        "sensing": ["gaussian", "sign", "sparse-binary", "dct"],
        "wavelet": ["db10", "haar", "none"],
        "level": [None, 0, 11],
        "snr": [None, -20, 200],
        "alpha": [None, None, "1e-30", "1e30"],
        "K": [None, 0, 37],
        "r": [None, 0, 10],
        "omega": [None, 0, 1],
        "step": [None, 0.01, 4],
        "plain": [0, 1],
        "methods": ["l1", ",".join(DEFAULT_METHODS), ",".join(sl.METHODS)],
        "view": list(VIEW.options),
    }
    rng = np.random.default_rng(seed)
    drawn = {name: values[rng.integers(len(values))] for name, values in corners.items()}
    app = open_page("&".join(f"{k}={v}" for k, v in drawn.items() if v is not None))
    assert set(scores(app)) == {"l1", "irl1", *drawn["methods"].split(",")}, messages(app)


@pytest.mark.parametrize("view", ["signal", "rows", "player", "convergence"])
def test_a_sparse_problem_with_no_truth_is_judged_by_sparsity(monkeypatch, view):
    A = scipy.sparse.random_array((30, 60), density=0.3, rng=0, format="csr")
    u = np.zeros(60)
    u[[3, 17, 40]] = 1, -2, 3
    given = sources.UploadedProblem(sl.Problem(A, A @ u), "no truth", "")
    monkeypatch.setattr(signal_row, "draw", lambda: given)
    app = open_page(f"view={view}")
    assert scores(app)["multi-level"] == 3
    assert "unknown" in messages(app)


def test_a_method_that_refuses_leaves_the_remedy_at_hand(monkeypatch):
    given = sources.UploadedProblem(sl.Problem(np.ones((2, 5)), [1.0, 2.0]), "inconsistent", "")
    monkeypatch.setattr(signal_row, "draw", lambda: given)
    app = open_page("methods=l1")
    assert "give alpha" in messages(app) and "α is under More" in messages(app)
    app.checkbox(key="alpha.automatic").uncheck().run()
    assert "l1" in scores(app)


def test_a_gap_offers_the_nearest_whole_window(monkeypatch):
    samples = np.sin(np.arange(400) / 9)
    samples[10] = np.nan
    monkeypatch.setattr(signal_row, "draw", lambda: recording_of(samples))
    app = open_page("n=64&m=20")
    assert "gap" in messages(app)
    assert "start&#34;: &#34;11" in slots(app)["verdict"]
    app = open_page("n=64&m=20&start=11")
    assert_shows(app, sl.Problem.measure(samples[11:75], 20, wavelet="db10"))


@pytest.mark.parametrize("scale", [0.0, 1e-60, 1e60])
@pytest.mark.parametrize("view", VIEW.options)
def test_any_scale_of_signal_is_drawn(monkeypatch, scale, view):
    samples = scale * np.sin(np.arange(64) / 9)
    monkeypatch.setattr(signal_row, "draw", lambda: recording_of(samples))
    app = open_page(f"m=20&view={view}&methods=l1,multi-level")
    assert scores(app)["l1"] == mse(sl.Problem.measure(samples, 20, wavelet="db10"), "l1")


def test_a_hostile_method_name_stays_text_in_every_view(register):
    def mine(A, b, gain: float = 0.5, shift: float = 0.0):
        return gain * (A.T @ b) + shift

    register(mine, label='"><img src=x>')
    for view in ("signal", "map", "rows", "convergence", "table"):
        drawn = repr(slots(open_page(f"n=64&m=40&s=5&view={view}&methods=l1,mine&focus=mine")))
        assert "&lt;img" in drawn and "<img" not in drawn


def test_units_from_a_file_stay_text(monkeypatch):
    opened = recording_of(np.arange(64.0), units="<b>V</b>")
    monkeypatch.setattr(signal_row, "draw", lambda: opened)
    drawn = repr([slots(open_page(f"view={view}&methods=multi-level")) for view in VIEW.options])
    assert "lt;b" in drawn and "<b>V" not in drawn


def test_every_control_has_help():
    app = open_page("kind=doppler&n=64&snr=20")
    controls = [*app.slider, *app.selectbox, *app.number_input, *app.checkbox, *app.toggle]
    assert len(controls) > 10
    # Help stands beside a label, and the Signal row's list shows none.
    assert [control.label for control in controls if not control.help] == ["Kind"]
