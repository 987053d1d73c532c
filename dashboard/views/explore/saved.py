"""What a saved page keeps of Explore."""

from collections.abc import Collection

from dashboard.kit.live import DrawContext, Screen
from dashboard.problem import overview
from dashboard.problem.credit import credit, uploaded_name
from dashboard.problem.title import title
from dashboard.runs import run_cache
from dashboard.runs.parameters import FOCUS, TIMELINE_POSITION
from dashboard.runs.state import StageState
from dashboard.views.explore import sweeps
from sortedl1.signals.windows import GapError

# The error changes most along K, so a grid spends most of its points there.
_GRID_SHARES = {"K": 4, "r": 1, "omega": 1}


def screen(state: StageState) -> Screen:
    problem_spec, private = state.problem_spec, []
    if (name := uploaded_name(problem_spec)) is not None:
        private.append(f"the samples of {name}")
    if state.setup.uploaded_answers:
        private.append("your own answer")
    return Screen(
        title(problem_spec),
        sliders=_GRID_SHARES,
        choices=(FOCUS.name,),
        timeline=TIMELINE_POSITION.name,
        credit=credit(problem_spec),
        private=" and ".join(private),
    )


def prepare(state: StageState, sliders: Collection[str], context: DrawContext) -> None:
    """Solve every row, the curves under these sliders, and the error map if it is open.

    The path in focus is found too, while its run's iterates are still in the cache.
    """
    overview.wait_until_read(state.problem_spec.origin, context.check)
    try:
        entries = state.entries
    except GapError:  # the frame explains it
        return
    for entry in entries.values():
        if entry.task is not None:
            run_cache.scored_run(state.problem_spec, entry.task, context.check)
    if (focused := entries[state.focus].task) is not None:
        run_cache.path_of(state.problem_spec, focused, state.alpha, context.check)
    error_map = sweeps.ErrorMap.of(state) if state.view == "map" else None
    for _ in error_map.fill(context) if error_map else ():
        context.check()
    for task in sweeps.missing_curve_points(state, sliders):
        context.check()
        run_cache.scored_run(state.problem_spec, task, context.check)
