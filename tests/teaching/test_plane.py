"""The two-variable problem, against brute force and against the library's own solvers."""

from itertools import product

import numpy as np
import pytest
from scipy.ndimage import minimum_filter
from scipy.optimize import minimize

import sortedl1 as sl
from sortedl1.teaching import plane as maths
from sortedl1.teaching.plane import ALGORITHM_1, IST, NOWHERE, Plane
from sortedl1.teaching.shapes import plane_penalties


def random_plane(seed):
    rng = np.random.default_rng(seed)
    a = rng.uniform(0.5, 2, 2) * rng.choice([-1, 1], 2)
    omega, alpha, step = rng.uniform(0.05, 0.9), rng.uniform(0.2, 3), rng.uniform(0.2, 1.8)
    return Plane(tuple(a), rng.uniform(-2, 2), omega, alpha, bool(seed % 2), step)


def candidates(plane):
    """A fine grid of the plane, or of the line with its two crossings, and the misfit there."""
    a = np.array(plane.a)
    if plane.exact:
        shares = np.arange(-2000, 3001)[:, None, None] / 1000
        u = (shares * [1 / a[0], 0] + (1 - shares) * [0, 1 / a[1]]) * plane.b
        return u, 0
    ticks = np.arange(-210, 211) / 50
    u = np.stack(np.meshgrid(ticks, ticks), axis=-1)
    return u, plane.alpha * (u @ a - plane.b) ** 2


def sorted_penalty(u, omega):
    return omega * np.abs(u).max(axis=-1) + np.abs(u).min(axis=-1)


@pytest.mark.parametrize("seed", range(24))
def test_the_local_minimisers_are_those_that_a_search_finds(seed):
    plane = random_plane(seed)
    u, misfit = candidates(plane)
    values = sorted_penalty(u, plane.omega) + misfit
    pits = u[values == minimum_filter(values, 7)]
    if not plane.exact:  # a slanting valley leaves false pits in a grid, so descend from each

        def objective(v):
            return sorted_penalty(v, plane.omega) + plane.alpha * (v @ plane.a - plane.b) ** 2

        def descend(v):
            for size in (1e-2, -1e-2, 1e-3, -1e-3):  # one simplex can stall on a kink
                simplex = v + size * np.array([[0, 0], [1, 0], [0, 1]])
                options = {"xatol": 1e-7, "fatol": 1e-12, "initial_simplex": simplex}
                v = minimize(objective, v, method="Nelder-Mead", options=options).x
            return v

        pits = np.array([descend(pit) for pit in pits])
    listed = maths.local_minimisers(plane)
    distance = np.abs(pits[:, None] - listed[["u1", "u2"]].to_numpy()).max(axis=2)
    assert distance.min(axis=0).max() < 1e-3, "every listed point is found"
    assert distance.min(axis=1).max() < 1e-3, "nothing else is found"
    assert listed.objective[0] == pytest.approx(values.min(), abs=2e-3)


@pytest.mark.parametrize("seed", range(12))
def test_no_grid_point_beats_a_penaltys_minimiser(seed):
    plane, shape = random_plane(seed), {"p": 0.2 + seed / 16, "a1": 0.6, "a2": 2.1, "weight": 0.8}
    u, misfit = candidates(plane)
    best = maths.penalty_minimisers(plane, **shape).set_index("penalty")
    for name, penalty in plane_penalties(omega=plane.omega, **shape).items():
        point = best.loc[[name], ["u1", "u2"]].to_numpy()[0]
        miss = point @ plane.a - plane.b
        assert not plane.exact or abs(miss) < 1e-12
        assert penalty(point) + plane.alpha * miss**2 <= (penalty(u) + misfit).min() + 1e-9


def test_both_of_two_tied_minimisers_are_listed():
    best = maths.penalty_minimisers(Plane((1, 0.5), 1, exact=True))
    assert best[best.penalty == "l1-l2"][["u1", "u2"]].values.tolist() == [[1, 0], [0, 2]]


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("method", [ALGORITHM_1, IST])
def test_a_start_is_shaded_as_the_minimiser_that_the_real_solver_reaches(seed, method):
    plane = random_plane(seed)
    given = {"K": 1, "omega": plane.omega, "alpha": plane.alpha}
    if method == IST:
        given |= {"step": plane.step, "accelerated": False, "max_steps": maths.MAX_STEPS}
    elif plane.exact:
        del given["alpha"]
    local = maths.local_minimisers(plane, method)[["u1", "u2"]].to_numpy()
    for start in maths.basins(plane, method, points=5).itertuples():
        end = sl.recover([plane.a], [plane.b], method, x0=[start.u1, start.u2], **given).x
        if start.basin == NOWHERE:
            assert np.abs(local - end).max(axis=1).min() > 1e-4
        else:
            np.testing.assert_allclose(end, local[start.basin], atol=1e-3)


def test_the_paths_follow_the_papers_updates():
    table = maths.paths(Plane((1, 0.7), 1.6, step=0.5), (-2, 1.5)).set_index("method")
    # By hand: u₁ is the larger, so it gets 1/3, and (1/3) u₁ + (u₁ − 1.6)² is least at 1.6 − 1/6.
    jumps = table.loc[ALGORITHM_1, ["u1", "u2"]]
    np.testing.assert_allclose(jumps, [[-2, 1.5], [1.6 - 1 / 6, 0]], atol=1e-12)
    a, beta, u = np.array([1, 0.7]), 0.5 / (2 * 1.49), np.array([-2, 1.5])
    for point in table.loc[IST, ["u1", "u2"]].to_numpy():
        np.testing.assert_allclose(point, u, atol=1e-9)
        u = sl.prox_sorted_l1(u - beta * 2 * a * (a @ u - 1.6), [beta / 3, beta])
    assert table.groupby("method").basin.first().to_dict() == {ALGORITHM_1: 0, IST: 1}


def test_a_diverging_step_leaves_the_plane_unshaded():
    plane = Plane((1, 0.7), 1.6, alpha=10, step=4)
    assert (maths.basins(plane, IST, points=11).basin == NOWHERE).all()
    assert maths.paths(plane, (1, 1)).status.iloc[-1] == sl.Status.DIVERGED


def test_degenerate_problems_give_finite_tables_and_paths_that_never_climb():
    lines = [(1, 0), (0, -2), (1, 1), (1, -0.5), (0.05, 0.05)]
    for a, b, omega, exact in product(lines, (0, -3), (0, 0.5, 1), (False, True)):
        plane = Plane(a, b, omega, exact=exact)
        for table in (maths.local_minimisers(plane), maths.penalty_minimisers(plane)):
            assert np.isfinite(table[["u1", "u2", "objective"]]).all(axis=None), plane
        for _, path in maths.paths(plane, (1, -1)).groupby("method"):
            assert (path.objective.diff().dropna() < 1e-9).all(), plane


@pytest.mark.parametrize(
    ("bad", "cause"),
    [({"a": (0, 0)}, "nothing is measured"), ({"omega": 2}, "omega"), ({"alpha": 0}, "alpha")],
)
def test_a_bad_problem_names_its_fault(bad, cause):
    with pytest.raises(ValueError, match=cause):
        Plane(**{"a": (1, 1), "b": 1, **bad})


@pytest.mark.parametrize("seed", range(1, 24, 2))
def test_on_an_exact_plane_ist_ends_where_the_line_crosses_an_axis(seed):
    plane = random_plane(seed)
    start = np.random.default_rng(seed).uniform(-3, 3, 2)
    route, table = maths.route(plane, IST, start), maths.onto_line(plane, start)
    crossings = np.diag(plane.b / np.array(plane.a))
    assert np.abs(crossings - route.end).max(axis=1).min() < 1e-3
    assert route.basin == maths.destinations(plane, IST)(start[None])[0] != NOWHERE
    assert (route.steps, route.alpha) == (table.steps.sum(), table.alpha.iloc[-1])
    u = start
    for row in table.itertuples():
        given = {"K": 1, "omega": plane.omega, "alpha": row.alpha, "step": plane.step}
        given |= {"accelerated": False, "max_steps": maths.MAX_STEPS}
        u = sl.recover([plane.a], [plane.b], IST, x0=u, **given).x
        np.testing.assert_allclose([row.u1, row.u2], u, atol=1e-4)


def test_a_long_route_keeps_its_early_steps_and_its_end():
    plane = Plane((1, 0.7), 1.6, step=0.05)
    whole = maths.paths(plane, (-2, 1.5)).set_index("method").loc[IST, ["u1", "u2"]].to_numpy()
    route = maths.route(plane, IST, (-2, 1.5))
    assert len(route.points) < route.steps == len(whole) - 1
    np.testing.assert_array_equal(route.points[:100], whole[:100])
    np.testing.assert_array_equal(route.end, whole[-1])
