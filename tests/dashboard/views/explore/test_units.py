"""Links that change the signal's units, IRL1's ε, or the timeline's first place."""

import pytest

import sortedl1 as sl
from dashboard.problem.problem_spec import Measuring, ProblemSpec
from dashboard.problem.sources import Synthetic
from tests.dashboard.pages import open_page, scores, slots, words

LINK = "n=128&m=50&s=21&seed=2&methods=l1,irl1,two-level"


@pytest.mark.parametrize("epsilon", [1, 0.001])
def test_a_scale_and_an_epsilon_reach_the_solver_and_are_shown(epsilon):
    app = open_page(f"{LINK}&scale=0.001&epsilon={epsilon}")
    usual = sl.Problem.synthetic("gaussian", 128, 50, 21, seed=2)
    x = sl.solve(sl.Problem(usual.Phi, usual.b * 0.001), "irl1", epsilon=epsilon).x
    expected = sl.metrics.mse(x, usual.truth * 0.001)
    assert scores(app)["irl1"] == pytest.approx(expected, rel=1e-6, abs=1e-25)
    assert (expected < 1e-25) == (epsilon != 1)
    shown = words(slots(app)["advanced"])
    assert "scale = 0.001" in shown
    assert ("epsilon = 0.001" in shown) == (epsilon != 1)


def test_the_script_scales_the_problem_too():
    problem_spec, names = (
        ProblemSpec(Synthetic("sign", 20, 3), Measuring(9, snr_db=20), 50.0),
        {"sl": sl},
    )
    exec(problem_spec.code(), names)
    built = problem_spec.build()
    assert abs(built.truth).max() == 50
    assert (names["problem"].b.tolist(), names["problem"].noise) == (built.b.tolist(), built.noise)


def test_a_link_places_the_timeline_but_the_address_does_not_keep_it():
    app = open_page(f"{LINK}&focus=two-level&moment=2")
    assert "Hand out weights" in slots(app)["narration"]
    assert "moment" not in app.query_params
