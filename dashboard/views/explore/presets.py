"""What the stage says about a preset."""

from collections.abc import Iterator

from dashboard.problem.presets import PRESETS, counts, matching_preset
from dashboard.runs.state import StageState


def outcome_frequency(state: StageState) -> Iterator[str]:
    """Yield how often a preset's outcome holds, if the stage shows its problem."""
    if not state.setup.changed_advanced and (
        name := matching_preset(state.problem_spec, state.values["K"])
    ):
        preset, count = PRESETS[name], counts()[name]
        yield (
            f"With K = {preset.settings['K']} and r = {preset.settings['r']:g}, {preset.outcome} "
            f"in {count['holds']} of the first {count['draws']} draws."
        )
