"""What the stage says about a preset."""

from collections.abc import Iterator

from dashboard.problem.presets import PRESETS, counts, matching_preset
from dashboard.runs.state import StageState


def outcome_frequency(state: StageState) -> Iterator[str]:
    """Yield how often a preset's outcome holds, while the stage has that preset's settings."""
    name = matching_preset(state.problem_spec, state.values["K"])
    if name is None or state.setup.changed_advanced or state.subject != "multi-level":
        return
    preset, count = PRESETS[name], counts()[name]
    if all(state.values[key] == preset.settings[key] for key in ("K", "r")):
        yield f"In {count['holds']} of the first {count['draws']} draws, {preset.outcome}."
