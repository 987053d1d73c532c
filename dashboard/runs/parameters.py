"""The settings that only the stage has: what it shows of the problem, not what the problem is."""

from dashboard.kit.settings import Choice, Choices, Integer, Text
from dashboard.problem.parameters import METHOD_LABELS
from dashboard.runs.pins import Pins

VIEW = Choice(
    "view",
    "signal",
    "View",
    "What the charts show.",
    {
        "signal": "Signal",
        "player": "Signal",  # the same, with the timeline playing
        "map": "Error map",
        "rows": "One by one",
        "coefficients": "Wavelet bands",
        "table": "Details",
        "convergence": "Details",  # another name for it
    },
)
FOCUS = Text("focus", "", "Focus", "The method, or pin, that the large charts follow.", 40)
WATCHED = Choices("watch", (), "Watch", "As focus, for the first of a list.", METHOD_LABELS)
PINS = Pins("pins", (), "Pins", "Settings kept for comparison.")
TIMELINE_POSITION = Integer("moment", 0, "Timeline", "The place in the run.", 0, 1000)
