"""Geometry's scene, drawn directly and checked against the library."""

import json
import re
from html import unescape

import numpy as np
import pytest

import sortedl1 as sl
from dashboard.kit.address import encode
from dashboard.kit.live import Chart, DrawContext
from dashboard.kit.live.frame_encoding import Encoder
from dashboard.views.geometry import parameters as p
from dashboard.views.geometry.charts.ball import camera
from dashboard.views.geometry.scene import Geometry
from sortedl1 import penalties, weights
from sortedl1.teaching import plane as maths
from sortedl1.teaching.shapes import plane_penalties, unit_ball
from tests.dashboard.pages import words

SCENE = Geometry()
NAMED = {setting.name: setting for setting in p.SETTINGS}


def values(view, **given):
    return SCENE.parse({"g_view": view} | {f"g_{k}": encode(v) for k, v in given.items()})


def draw(view, **given):
    return SCENE.draw(values(view, **given), DrawContext())


def points(trace):
    return np.c_[trace["x"], trace["y"]].astype(float)


def named(chart, name):
    return next(points(trace) for trace in chart.figure["data"] if trace.get("name") == name)


def said(frame):
    pieces = [f"{c.title} {c.caption}" if isinstance(c, Chart) else c for c in frame.values()]
    return words(" ".join(filter(None, pieces)))


def sliders(frame):
    return re.findall(r'type="range" name="(\w+)"', frame["sliders"] + (frame["more"] or ""))


def pictures(frame):
    return Encoder().encode({}, {k: v for k, v in frame.items() if isinstance(v, Chart)})


def within(polygon, u):
    (x0, y0), (x1, y1) = polygon[:-1].T, polygon[1:].T
    spans = (y0 > u[1]) != (y1 > u[1])
    x0, y0, x1, y1 = (part[spans] for part in (x0, y0, x1, y1))
    return bool(np.sum(x0 + (u[1] - y0) * (x1 - x0) / (y1 - y0) > u[0]) % 2)


@pytest.mark.parametrize("view", ["contours", "paths"])
@pytest.mark.parametrize(
    ("penalty", "own"),
    [
        ("l1", set()),
        ("scad", {"g_scad_a1", "g_scad_a2"}),
        ("lp", {"g_p"}),
        ("sorted", {"g_omega"}),
        ("l1-l2", {"g_l2"}),
    ],
)
def test_only_the_penalty_in_view_has_sliders(view, penalty, own):
    of_the_paths = {"g_a1", "g_a2", "g_b", "g_omega", "g_alpha", "g_step", "g_u1", "g_u2"}
    expected = own | of_the_paths if view == "paths" else own
    assert sorted(sliders(draw(view, penalty=penalty))) == sorted(expected)


@pytest.mark.parametrize(
    ("penalty", "given"), [("sorted", {"omega": 1}), ("lp", {"p": 1}), ("l1-l2", {"l2": 0})]
)
def test_a_penalty_is_said_to_be_l1_just_where_it_is(penalty, given):
    assert "ℓ1 itself" in said(draw("contours", penalty=penalty, **given))
    assert "ℓ1 itself" not in said(draw("contours", penalty=penalty))


def test_reset_leaves_a_problem_that_cannot_be_drawn_and_keeps_the_view():
    changes = json.loads(unescape(re.search(r'data-set="([^"]+)"', SCENE.layout)[1]))
    texts = {"g_view": "paths", "g_a1": "0", "g_a2": "0"} | changes
    assert SCENE.draw(SCENE.parse(texts), DrawContext())["plane"].figure["data"]


@pytest.mark.parametrize(
    ("view", "penalty"),
    [
        *((view, "sorted") for view in p.VIEW.options),
        *((view, name) for view in ("contours", "paths") for name in ("scad", "lp", "l1-l2")),
    ],
)
def test_every_slider_can_be_drawn_at_both_ends(view, penalty):
    assert set(draw(view)) == set(re.findall(r'data-slot="([^"]+)"', SCENE.layout))
    own = [item.name for item in p.SETTINGS_OF_PENALTY[penalty]]
    for name in sliders(draw(view)) if penalty == "sorted" else own:
        for end in (NAMED[name].low, NAMED[name].high):
            frame = draw(view, penalty=penalty, **{name[2:]: end})
            assert name in sliders(frame)
            assert any(isinstance(piece, Chart) for piece in frame.values())
            assert not re.search(r"\bnan\b|undefined", said(frame))


@pytest.mark.parametrize(
    ("view", "given"),
    [
        *((view, {}) for view in p.VIEW.options),
        ("paths", {"exact": True}),
        ("paths", {"b": 0}),
        *(("contours", {"penalty": name}) for name in ("scad", "lp", "l1-l2")),
        *(("paths", {"penalty": name}) for name in ("scad", "lp", "l1-l2")),
        ("paths", {"penalty": "scad", "b": 0}),
        ("ball", {"K": 0}),
        ("ball", {"K": 1}),
        ("ball", {"omega": 1, "r": 0}),
        ("threshold", {"K": 1}),
        ("threshold", {"r": 0}),
        ("threshold", {"family": "two-level", "K": 0}),
    ],
    ids=str,
)
def test_a_slider_that_changes_no_chart_says_so(view, given):
    frame = draw(view, **given)
    notes = re.findall(r'class="note">([^<]*)<', frame["sliders"] + (frame["more"] or ""))
    for name, note in zip(sliders(frame), notes, strict=True):
        setting = NAMED[name]
        now = given.get(name[2:], setting.default)
        moved = now + setting.step * (1 if now < setting.high else -1)
        if pictures(draw(view, **given | {name[2:]: moved})) == pictures(frame):
            assert note.startswith("No effect"), name
        elif name not in ("g_x2", "g_x3"):  # their rings move in any case
            assert not note.startswith("No effect"), name


def test_each_contour_joins_points_of_the_penalty_that_it_names():
    frame = draw("contours", omega=0.6, p=0.4, scad_a1=0.5, scad_a2=3, l2=0.5)
    for name, penalty in plane_penalties(omega=0.6, p=0.4, a1=0.5, a2=3, weight=0.5).items():
        layout, traces = frame[name].figure["layout"], frame[name].figure["data"]
        assert layout["yaxis"]["scaleanchor"] == "x"
        assert layout["xaxis"]["range"] == layout["yaxis"]["range"] == [-5, 5]
        assert len(traces) == 8
        for trace in traces:
            u = points(trace)[np.abs(points(trace)).max(axis=1) < 5]
            level = float(trace["hovertemplate"].removeprefix("R = "))
            np.testing.assert_allclose(penalty(u), level, rtol=0.01)


def test_the_paths_are_the_librarys():
    chart = draw("paths", a1=0.8, a2=-1.1, b=1, alpha=2, step=0.8, u1=1, u2=2.5)["plane"]
    table = maths.paths(maths.Plane((0.8, -1.1), 1, alpha=2, step=0.8), (1, 2.5))
    for name, method in (("Sorted IRL1", maths.ALGORITHM_1), ("IST", maths.IST)):
        expected = table[table.method == method][["u1", "u2"]]
        np.testing.assert_allclose(named(chart, name), expected, atol=1e-6)
    np.testing.assert_allclose(named(chart, "A u = b") @ [0.8, -1.1], 1, atol=1e-4)


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("method", p.BASINS.options)
def test_a_start_is_shaded_as_its_run_ends(method, exact):
    frames = []
    SCENE.idle(values("paths", basins=method, exact=exact), DrawContext(show=frames.append))
    plane, starts = maths.Plane((1, 0.7), 1.6, exact=exact, step=0.3), np.random.default_rng(0)
    shades = [named(frames[0]["plane"], f"Ends at {letter}") for letter in "AB"]
    for u in starts.uniform(-3, 3, (20, 2)):
        basin = maths.route(plane, method, u).basin
        assert [within(shade, u) for shade in shades] == [basin == 0, basin == 1]


def test_algorithm_1s_basins_meet_on_the_diagonals_without_steps():
    edge = np.abs(named(draw("paths", basins="two-level", b=1.5)["plane"], "Ends at B"))
    edge = edge[edge.max(axis=1) < 2.99]
    np.testing.assert_allclose(edge[:, 0], edge[:, 1], atol=0.005)


@pytest.mark.parametrize("given", [{}, {"exact": True}, {"b": 0}, {"a1": -0.5, "b": -2}], ids=str)
def test_the_minimisers_markers_stand_apart_in_a_window_around_the_origin(given):
    figure = draw("paths", **given)["minimisers"].figure
    low, high = figure["layout"]["xaxis"]["range"]
    assert figure["layout"]["yaxis"]["range"] == [low, high] == [-high, high]
    heads = np.vstack([points(t) for t in figure["data"] if "symbol" in t.get("marker", ())])
    heads = heads[~np.isnan(heads[:, 0])]
    gaps = np.linalg.norm(heads[:, None] - heads, axis=2)[np.triu_indices(len(heads), 1)]
    assert len(heads) >= 5 and gaps.min() > 0.1 * high


def test_ist_is_taken_onto_the_line_and_the_page_says_how():
    frame = draw("paths", exact=True)
    np.testing.assert_allclose(named(frame["plane"], "α raised")[-1], [0, 1.6 / 0.7], atol=1e-3)
    assert re.search(r"IST reaches B, a local minimiser \(0, 2.29\).*α raised from 1", said(frame))
    assert "IST cannot hold a constraint" in said(frame)
    assert "raised" not in said(draw("paths"))


@pytest.mark.parametrize(
    ("given", "explanation"),
    [
        ({"a1": 0, "a2": 0}, "nothing is measured"),
        ({"a2": 5e-324}, "must be 0, or at least"),
        ({"step": 4}, "IST diverges"),
        ({"step": 4, "exact": True}, "unshaded ones to no marked point"),
        ({"step": 0.01, "alpha": 10}, "IST has not settled"),
        ({"a2": 0.5, "omega": 0.5}, "a whole segment"),
        ({"a2": 1, "omega": 1, "exact": True, "u1": 1}, "off the line, after"),
        ({"b": 0}, "a global minimiser (0, 0)"),
        ({"a2": 0.36}, "out of view"),
        ({"a1": 1e-6, "a2": 0, "exact": True}, "Sorted IRL1 reaches A"),
        ({"omega": 0, "u1": 0}, "IST reaches B, a global minimiser (0, 2.29)"),
    ],
    ids=str,
)
def test_an_awkward_setting_is_explained_and_can_be_left(given, explanation):
    frame = draw("paths", **given)
    assert explanation in said(frame)
    assert "g_a1" in sliders(frame)


@pytest.mark.parametrize("seed", range(8))
def test_a_dragged_line_passes_under_the_hand(seed):
    rng = np.random.default_rng(seed)
    a, hand = rng.uniform(0.4, 2, 2) * rng.choice([-1, 1], 2), rng.uniform(-0.7, 0.7, 2)
    before = values("paths", a1=a[0], a2=a[1], b=rng.uniform(-1, 1))
    slid = SCENE.dragged("slide", *hand, before)
    assert slid == {"g_b": pytest.approx(a @ hand, abs=1e-3)}

    hand *= 2.7 / np.hypot(*hand)
    after = before | SCENE.dragged("turn", *hand, before)
    turned = SCENE.draw(after, DrawContext())["plane"].handles[2]
    np.testing.assert_allclose([turned.x, turned.y], hand, atol=0.01)
    distances = [v["g_b"] / np.hypot(v["g_a1"], v["g_a2"]) for v in (before, after)]
    assert distances[0] == pytest.approx(distances[1], abs=2e-3)


@pytest.mark.parametrize("view", ["paths", "ball", "threshold"])
def test_a_handle_never_takes_a_setting_out_of_range(view):
    charts = [piece for piece in draw(view).values() if isinstance(piece, Chart)]
    for handle in (handle for chart in charts for handle in chart.handles):
        for x, y in [(0, 0), (-9, 9), (1e299, -1e299)]:
            changes = SCENE.parse_drag([handle.name, x, y], values(view, a1=2, a2=2))
            assert changes
            assert all(NAMED[name].parse(encode(value)) == value for name, value in changes.items())


@pytest.mark.parametrize(("turn", "tilt"), [(35, 22), (-70, -40), (10, 80)])
def test_the_face_painted_last_is_the_one_that_a_ray_meets_first(turn, tilt):
    lam, view = weights.multi_level(3, 3, 3), camera(turn, tilt)
    traces = draw("ball", K=3, r=3, turn=turn, tilt=tilt)["multi-level"].figure["data"]
    painted = [points(trace) for trace in traces if "fill" in trace]
    faces = unit_ball(lam).to_numpy()[:, :3].reshape(-1, 3, 3) * lam[0] @ view.T
    depths = np.linspace(1, -1, 2001)
    for pixel in np.random.default_rng(0).uniform(-0.3, 0.3, (25, 2)):
        ray = np.c_[np.tile(pixel, (depths.size, 1)), depths] @ view
        hits = depths[penalties.sorted_l1_many(ray / lam[0], lam) <= 1]
        over = [triangle for triangle in painted if within(triangle, pixel)]
        assert bool(over) == bool(hits.size)
        if over:
            face = faces[np.abs(faces[..., :2] - over[-1][:3]).max(axis=(1, 2)).argmin()]
            slope = np.linalg.solve(np.c_[face[:, :2], np.ones(3)], face[:, 2])
            assert slope @ [*pixel, 1] == pytest.approx(hits[0], abs=2e-3)


def test_an_endless_ball_is_explained_beside_the_other():
    frame = draw("ball", omega=0)
    assert "reaches to infinity" in frame["two-level"]
    assert f"±{np.e:.2f}" in frame["multi-level"].caption


def test_the_sorted_curve_is_the_prox():
    chart = draw("threshold", K=3, r=2, threshold=0.8, x2=1, x3=3)["curves"]
    curve, lam = named(chart, "Sorted"), 0.8 * weights.multi_level(3, 3, 2)
    assert np.isnan(curve[:, 0]).sum() == 4  # a jump at each of ±1 and ±3
    for x, y in curve[~np.isnan(curve[:, 0])][3::20]:
        assert y == pytest.approx(sl.prox_sorted_l1([x, 1, 3], lam)[0], abs=1e-6)
