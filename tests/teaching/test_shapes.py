import numpy as np
import pytest
import pywt

import sortedl1 as sl
from sortedl1.teaching import shapes


def test_contour_maps_hold_the_values_of_the_papers_figure():
    grid = shapes.contour_maps().set_index(["u1", "u2"])
    scad_at_3 = -(1.1 * 9 - 2 * 1.1 * 3.7 * 3 + 1.1**3) / (2 * 2.6)
    assert grid.loc[(3.0, -4.0)].to_dict() == pytest.approx(
        {
            "l1": 7,
            "scad": scad_at_3 + (1.1 * 3.7 + 1.1**2) / 2,
            "lp": 9 ** (1 / 3) + 16 ** (1 / 3),
            "sorted": 4 / 3 + 3,
            "l1-l2": 2,
        }
    )


def test_each_parameter_has_a_value_that_gives_l1():
    grid = shapes.contour_maps(reach=1, omega=1, p=1, weight=0, a1=1, a2=3)
    for penalty in ("scad", "lp", "sorted", "l1-l2"):
        np.testing.assert_allclose(grid[penalty], grid.u1.abs() + grid.u2.abs())


@pytest.mark.parametrize("seed", range(5))
def test_every_point_of_every_face_of_the_ball_has_penalty_one(seed):
    rng = np.random.default_rng(seed)
    lam = np.sort(rng.uniform(0.05, 1, 3))
    faces = shapes.unit_ball(lam)[["u1", "u2", "u3"]].to_numpy().reshape(-1, 3, 3)
    for face in faces:
        assert sl.sorted_l1(rng.dirichlet(np.ones(3)) @ face, lam) == pytest.approx(1)
    for direction in rng.standard_normal((50, 3)):
        pierced = [np.all(np.linalg.solve(face.T, direction) > 0) for face in faces]
        assert sum(pierced) == 1, "the faces close the surface without overlapping"


def test_an_unbounded_ball_is_refused():
    with pytest.raises(ValueError, match="infinity"):
        shapes.unit_ball([0, 1, 1])


@pytest.mark.parametrize("others", [(1.5, 2.5), (2, 2), (0, 4), (0.3, -0.1)])
def test_threshold_curves_equal_the_prox_and_pywavelets(others):
    lam = np.array([0.1, 0.4, 1.0])
    curves = shapes.threshold_curves(lam, others, threshold=1.234)
    prox = [sl.prox_sorted_l1([x, *others], 1.234 * lam)[0] for x in curves.x]
    np.testing.assert_allclose(curves["sorted"], prox, atol=1e-12)
    moving = curves[curves.x != 0]
    for mode in ("soft", "hard"):
        expected = pywt.threshold(np.array(moving.x), 1.234, mode)
        np.testing.assert_allclose(moving[mode], expected, atol=1e-12)
