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
    link_help="`player` is `signal` with the timeline playing, `map` is Error map, `rows` "
    "is One by one, `coefficients` is Wavelet bands, and `table` or `convergence` "
    "is Details.",
)
FOCUS = Text(
    "focus",
    "",
    "Focus",
    "The method, or pin, that the large charts follow.",
    40,
    link_values="A method's name, or `pin 1` and so on",
    link_default="`multi-level`, if it is shown",
)
WATCHED = Choices("watch", (), "Watch", "As focus, for the first of a list.", METHOD_LABELS)
PINS = Pins(
    "pins",
    (),
    "Pins",
    "Settings kept for comparison.",
    link_values="Up to three such as `multi-level:K=40:r=3`, with commas",
)
TIMELINE_POSITION = Integer(
    "moment",
    0,
    "Timeline",
    "The place in the run.",
    0,
    1000,
    link_help="The address does not keep it.",
    link_default="The end",
)
