"""Why anyone would want this: a heartbeat from a quarter of the numbers."""

from collections.abc import Iterator
from functools import partial
from typing import Any, ClassVar

from dashboard.kit.html import Markup, bold
from dashboard.kit.live import Chart
from dashboard.kit.settings import Integer
from dashboard.views.learn import real_signal_charts
from dashboard.views.learn.lesson import ECG_CREDIT, TRIALS, Lesson, Prediction, TableCall
from sortedl1.measuring import WINDOW
from sortedl1.teaching import heartbeats
from sortedl1.teaching.heartbeats import GAMMA, METHOD

QUARTER = WINDOW // 4
ARRIVED = QUARTER * 3 // 4
SENT = Integer(
    "l_sent", QUARTER, "Sums sent", "How many sums of the readings reach the phone.", 32, 384, 32
)


class Why(Lesson):
    tab, title = "Why", "A heartbeat from a quarter of the numbers"
    text = (
        "A wearable heart monitor records an [[ECG]] (electrocardiogram): here, "
        f"{WINDOW:,} readings in about three seconds. Every number that it sends to the phone "
        "costs battery.",
        Markup(
            "So it mixes the readings into just <b>{0} sums</b>, and sends those. They look like "
            "noise, and algebra says that {0} equations cannot settle {1:,} unknowns. Yet on the "
            "phone <b>the heartbeat comes back</b>."
        ).format(QUARTER, WINDOW),
        "This course shows how. In each lesson, drag a slider, make a prediction, and check it. "
        "Short of time? Switch on the 20-minute path, beside Next: it visits the lessons with a "
        "dot.",
    )
    prediction = Prediction(
        f"The radio drops the last {QUARTER - ARRIVED} of the {QUARTER} sums. What will be lost?",
        ("The last beat", "A little detail", "Everything"),
        {SENT.name: ARRIVED},
    )
    settings, arrangement, exact = (SENT,), "picture", False
    names: ClassVar = {METHOD: "The rebuilt heartbeat:"}

    def link(self) -> dict[str, Any]:
        start = heartbeats.first_sample(self.seed)
        return self.ecg_problem(start, WINDOW, self.get(SENT), gamma=GAMMA, methods=[METHOD])

    def tables(self) -> dict[str, TableCall]:
        one: dict[str, Any] = {"seed": self.seed, "m": self.get(SENT)}
        return {
            "sums": partial(heartbeats.sums_sent, **one),
            "signal": partial(heartbeats.rebuilt, **one, methods=[METHOD], gamma=GAMMA),
            "trials": partial(
                heartbeats.over_sums, seeds=self.seeds, m_values=[ARRIVED, QUARTER], gamma=GAMMA
            ),
        }

    def note(self) -> str:
        return f"Rebuilt by [[sorted ℓ1]], favouring wide [[wavelets:wavelet]]. {ECG_CREDIT}"

    def figures(self) -> Iterator[Chart]:
        m = self.get(SENT)
        yield self.lesson_runs.signal(METHOD, "The heartbeat on the phone, in millivolts (mV)")
        figure = real_signal_charts.sent_chart(self.table("sums"), WINDOW)
        yield Chart(figure, bold("All that was sent") + f": {m} sums, for {WINDOW:,} readings")

    def outcome(self) -> tuple[int, str]:
        runs = self.table("trials")
        one = runs[(runs.seed == self.seed) & (runs.m == ARRIVED)].iloc[0]
        median = runs.groupby("m").prd.median()
        return 2 if one.prd > 70 else 0 if one.last_quarter > 0.75 else 1, (
            "Each sum holds a little of every reading, so no beat depends on just one. Over "
            f"{TRIALS} pieces of this recording, the [[median]] error grows from "
            f"{median[QUARTER]:.0f}% to {median[ARRIVED]:.0f}%. But how can so few sums be enough?"
        )
