"""IST's compiled steps, against a stable sort and against the same steps taken in Python."""

import numpy as np
import pytest

import sortedl1 as sl
from sortedl1.linalg.ranking import by_rank_incremental, count_favoured
from sortedl1.methods.algorithms import thresholding


def test_ranking_from_any_guess_is_a_stable_sort():
    rng = np.random.default_rng(0)
    for _ in range(300):
        n = rng.integers(1, 30)
        lam = np.sort(rng.integers(0, 6, n)).astype(float)
        leaders = rng.permutation(n)[: count_favoured(lam)]
        for magnitudes in (rng.integers(0, 4, n).astype(float), rng.random(n)):
            order = np.argsort(-magnitudes, kind="stable")
            assert by_rank_incremental(magnitudes, lam, leaders)[order].tolist() == lam.tolist()
            assert leaders.tolist() == order[: leaders.size].tolist()


@pytest.mark.parametrize("sensing", ["gaussian", "sign", "sparse-binary", "dct"])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"K": 61, "r": 3.0},
        {"K": 0, "alpha": 20.0},
        {"accelerated": False, "max_steps": 7},
        {"lam": sl.weights.k_sparse(61, 9), "x0": np.linspace(-1, 2, 61), "max_steps": 40},
        {"step": 8.0, "r": 1.0},
    ],
    ids=lambda options: ",".join(options),
)
def test_compiled_steps_are_pythons_steps(sensing, options, monkeypatch):
    problem = sl.Problem.synthetic("gaussian", 61, 25, 14, sensing=sensing)

    def run():
        steps = sl.iterate(problem, "multi-level-ist", **options)
        return np.array([step.x for step in steps]), steps.result.status

    compiled, status = run()
    monkeypatch.setattr(thresholding, "_MOST_COMPILED", 0)
    python, python_status = run()
    assert status == python_status
    # Rounding may decide on which step a run that has settled stops.
    both = min(len(compiled), len(python))
    assert both >= 0.95 * max(len(compiled), len(python))
    np.testing.assert_allclose(compiled[:both], python[:both], atol=1e-6)


def test_warm_up_compiles_the_only_form_that_runs_use():
    sl.warm_up()
    problem = sl.Problem.synthetic("gaussian", 40, 20, 5)
    sl.solve(problem, "two-level-ist", alpha=2, beta=1, x0=problem.truth, accelerated=np.True_)
    sl.recover(np.asfortranarray(problem.A), problem.b, "two-level-ist", lam=np.arange(40))
    sl.recover([[1, 2]], [2], "multi-level-ist", accelerated=False)
    assert len(thresholding._compiled_steps.signatures) == 1
