"""Explore's scene without its page."""

from dashboard.kit.live import DrawContext
from dashboard.kit.live.frame_encoding import Decoder, Encoder
from dashboard.problem import parameters as p
from dashboard.problem.method_settings import settings_of
from dashboard.problem.problem_spec import Measuring, ProblemSpec
from dashboard.problem.sources import Synthetic
from dashboard.runs.parameters import FOCUS, PINS, TIMELINE_POSITION, VIEW
from dashboard.runs.state import PageSettings
from dashboard.views.explore.scene import Explore

OPENING = ProblemSpec(Synthetic("gaussian", 256, 47), Measuring(100))
SMALL = ProblemSpec(Synthetic("gaussian", 64, 12), Measuring(24))
METHODS = ("l1", "irl1", "two-level", "multi-level", "multi-level-ist")


def scene_of(problem_spec=SMALL, methods=METHODS, more_settings=(), **setup):
    origin, measuring = problem_spec.origin, problem_spec.measuring
    sizes = [
        p.S.but(default=getattr(origin, "s", None) or 0),
        p.M.but(default=measuring.m),
        p.SEED.but(default=measuring.seed),
        p.START.but(default=getattr(origin, "start", 0)),
    ]
    settings = [p.K, p.R, p.OMEGA, p.SNR, *sizes, VIEW, FOCUS, PINS, TIMELINE_POSITION]
    settings += [p.SHOWN, *more_settings]
    settings += settings_of("omp").values() if "omp" in methods else []
    return Explore(PageSettings(problem_spec, methods, **setup), settings)


def values_of(scene, **values):
    values.setdefault("snr", scene.setup.problem_spec.measuring.snr_db)
    return scene.parse({name: str(value) for name, value in values.items() if value is not None})


def as_sent(frame):
    return Decoder().decode(Encoder().encode({}, frame))[1]


def drawn(scene, context=None, **values):
    """The slots, as a browser gets them."""
    return as_sent(scene.draw(values_of(scene, **values), context or DrawContext()))


def trace(chart, name):
    return next(item for item in chart["data"] if item.get("name") == name)
