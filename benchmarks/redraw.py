"""From input to paint while K is dragged on the stage, against a bare Streamlit page.

The bare page has one slider, four Plotly charts of 5 × 1,024 points and no computation; its time
runs from a key press until every chart has been drawn anew. The stage shows five or six
methods, and the mouse holds K and crosses a range in 2.5 s. A value's time runs from its input
event until the method's charts and score have been painted with it. The hand's lag also counts the
values that were passed over, each until a later one is painted. All are timed in the browser.
"""

import argparse
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from statistics import median, quantiles
from typing import Any
from urllib.parse import urlencode

import psutil

from dashboard.kit.address import encode
from dashboard.problem.presets import PRESETS
from dashboard.views.explore.sweeps import CURVE_POINTS
from sortedl1.core.parameters import PARAMETERS
from sortedl1.runtime.paths import DASHBOARD
from tests.support.browser import (
    PATIENCE,
    Server,
    chromium,
    hold,
    serve,
    settle,
    slider,
    type_in,
    visitor,
)

_WARM_UP, _SECONDS = 2, 2.5
_RECORDER = """method => {
    window.recording?.();
    const log = (window.log = { inputs: [], paints: [] });
    const card = document.querySelector(`[data-method="${method}"]`);
    const heard = ({ target, timeStamp }) => log.inputs.push([Number(target.value), timeStamp]);
    const watcher = new MutationObserver(() => {
        const K = Number(card.dataset.k);
        // A task that is set in the next animation frame follows that frame's paint.
        const painted = () => log.paints.push([K, performance.now()]);
        if (K) requestAnimationFrame(() => setTimeout(painted));
    });
    addEventListener("input", heard, true);
    watcher.observe(card, { attributeFilter: ["data-k"] });
    window.recording = () => (watcher.disconnect(), removeEventListener("input", heard, true));
}"""
_BARE = """
import numpy as np
import plotly.graph_objects as go
import streamlit as st

st.set_page_config(layout="wide")
K = st.sidebar.slider("K", 0, 400, 60, key="K")
for walks in np.random.default_rng(K).standard_normal((4, 5, 1024)).cumsum(axis=-1):
    st.plotly_chart(go.Figure([go.Scatter(y=walk, mode="lines") for walk in walks]))
"""
_STOPWATCH = """() => {
    const plots = () => [...document.querySelectorAll(".js-plotly-plot")];
    const old = new Set(plots().map(plot => plot.data));
    const app = document.querySelector("[data-testid=stApp]");
    const redrawn = () => app.dataset.testScriptState === "notRunning"
        && plots().length === old.size
        && plots().every(plot => !old.has(plot.data) && plot.querySelector(".scatterlayer .trace"));
    window.lap = new Promise(resolve => addEventListener("keydown", ({ timeStamp }) => {
        const painted = () => resolve(performance.now() - timeStamp);
        const look = () => redrawn() ? setTimeout(painted) : requestAnimationFrame(look);
        requestAnimationFrame(look);
    }, { once: true, capture: true }));
}"""


def lap(page: Any) -> float:
    """Move the bare page's slider by one, and return the milliseconds until the page is redrawn."""
    page.bring_to_front()
    slider(page, "K").focus()
    page.evaluate(_STOPWATCH)
    page.keyboard.press("ArrowRight")
    elapsed = page.evaluate("window.lap")
    settle(page)
    return float(elapsed)


@dataclass(frozen=True)
class Case:
    """A drag of K from `first` to `last`; the targets are a share of the bare page's time."""

    name: str
    settings: dict[str, Any]
    method: str
    first: int
    last: int
    swept: bool
    must: float
    rate: float = 0


_SPIKES, _ECG = PRESETS["l1-fails"].address | {"m": 100}, PRESETS["ecg"].address
_PAPER = {"signal": "ecg", "m": 256, "K": 60}  # the paper's size and schedule; the default methods
CASES = (
    Case("Sorted IRL1, n = 256, new values", _SPIKES, "multi-level", 5, 105, False, 0.1, 15),
    Case("The same, ECG, paper's schedule", _PAPER, "multi-level", 30, 170, False, 0.2, 8),
    Case("The same, ECG preset, r held", _ECG, "multi-level", 50, 200, False, 0.2, 8),
    Case("IST, n = 256, swept", _SPIKES, "multi-level-ist", 5, 105, True, 0.1),
    Case("IST, ECG preset, swept", _ECG, "multi-level-ist", 85, 155, True, 0.1),
)


def _await_rest(server: Server) -> None:
    process, deadline = psutil.Process(server.process.pid), time.monotonic() + PATIENCE
    while process.cpu_percent(1.0) > 10 and time.monotonic() < deadline:
        pass


def drag(page: Any, case: Case) -> tuple[list[float], list[float], float]:
    """Return the milliseconds of each painted value, the lag of each input, and paints a second."""
    with hold(page, "K") as move:
        move(case.first)
        page.evaluate(_RECORDER, case.method)
        start = time.monotonic()
        while (share := (time.monotonic() - start) / _SECONDS) < 1:
            move(case.first + share * (case.last - case.first))
        page.wait_for_function("log.paints.at(-1)?.[0] === log.inputs.at(-1)[0]")
        log = page.evaluate("window.log")
    track = slider(page, "K")
    span = (float(track.get_attribute(end)) for end in ("min", "max"))
    # The curve under the slider has solved these already.
    known = () if case.swept else PARAMETERS["K"].grid(*span, CURVE_POINTS)
    asked, painted = dict(log["inputs"]), dict(reversed(log["paints"]))
    times = [at - asked[K] for K, at in painted.items() if K in asked and K not in known]
    lags = [min(at for J, at in painted.items() if J >= K) - then for K, then in asked.items()]
    return times, lags, len(times) / _SECONDS


def measure(page: Any, server: Server, case: Case, drags: int) -> Iterator[tuple[Any, ...]]:
    query = {k: encode(v) for k, v in case.settings.items()}
    page.goto(f"{server.url}/?{urlencode(query)}&focus={case.method}&seed={int(case.swept)}")
    settle(page)
    if case.swept:
        _await_rest(server)
    for number in range(drags):
        if not case.swept:  # another m makes every K new, and keeps idle work from sweeping K
            type_in(page, "m", case.settings["m"] + 1 + number)
        settle(page)
        yield drag(page, case)
    page.goto("about:blank")


@contextmanager
def bare_server() -> Iterator[Server]:
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "bare.py")
        script.write_text(_BARE, encoding="utf-8")
        shutil.copytree(DASHBOARD / ".streamlit", Path(folder, ".streamlit"))
        command = [sys.executable, "-m", "streamlit", "run", str(script)]
        with serve(command=[*command, "--server.headless=true", "--server.port"]) as server:
            yield server


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--changes", type=int, default=11, help="timed changes on the bare page")
    parser.add_argument("--drags", type=int, default=3, help="in each case")
    parser.add_argument("--case", type=int, action="append", help="only this one, from 0")
    arguments, missed = parser.parse_args(), False
    with serve() as server, chromium() as browser, visitor(browser) as page:
        with bare_server() as theirs:
            page.goto(theirs.url)
            settle(page)
            bare = median([lap(page) for _ in range(_WARM_UP + arguments.changes)][_WARM_UP:])
        print(f"The bare page: {bare:.0f} ms")
        for case in (CASES[i] for i in arguments.case or range(len(CASES))):
            times, lags, rates = zip(*measure(page, server, case, arguments.drags), strict=True)
            times, lags = ([value for part in parts for value in part] for parts in (times, lags))
            ratio, rate = median(times) / bare, median(rates)
            print(
                f"{case.name:33} {ratio:.3f} × (at most {case.must}): {median(times):3.0f} ms, "
                f"90% within {quantiles(times, n=10)[-1]:3.0f}; lag {median(lags):3.0f} ms; "
                f"{rate:2.0f} a second" + f" (at least {case.rate})" * bool(case.rate),
                flush=True,
            )
            missed |= ratio > case.must or rate < case.rate
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
