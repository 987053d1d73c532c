"""The Whole record page's settings. Those it shares with Explore keep their values across pages."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from dashboard.kit.memory import scaled_to_memory
from dashboard.kit.settings import Choice, Choices, Real
from dashboard.problem import parameters as p
from dashboard.problem import signal_row, sources
from dashboard.problem.method_picker import in_groups
from dashboard.problem.sources import OpenedRecording
from dashboard.problem.url_parameters import short_parameters_in_url
from dashboard.views.studies import fixed_parameters as held
from sortedl1 import Signal
from sortedl1.errors import InputError
from sortedl1.evaluation.planning import BASELINES
from sortedl1.measuring import WINDOW, Measuring, opening_m
from sortedl1.signals.physionet import PhysioNetRecording
from sortedl1.signals.recording import Channel
from sortedl1.typing import Progress
from sortedl1.whole_record.decoders import JointDecoder, find_decoder, table_methods

# A day at 190 Hz; the signal and its reconstruction then take 270 MB of a session's memory.
MOST_SAMPLES = scaled_to_memory(2**24)

METHOD = Choice(
    "w_method",
    "multi-level",
    "Method",
    "Its reconstruction is the one to download. “Learnt from the record” recovers all the windows "
    "together, each with the help of the beats like it; the others take one window at a time.",
    {},
)
ALSO = Choices(
    "w_also", (), "Compare with", "ℓ1 always runs too, on the same measurements.", options={}
)
FROM = Real("w_from", 0.0, "From", "Where to begin.", 0, 1e15, 10)
TO = Real("w_to", 1e15, "To", "Where to end.", 0, 1e15, 10)


@dataclass(frozen=True)
class LeadChoice:
    """Samples [start, stop) of a channel, and how they are measured and solved."""

    opened: OpenedRecording
    channel: int
    start: int
    stop: int
    methods: tuple[str, ...]
    n: int
    measuring: Measuring
    held: dict[str, Any]

    @property
    def info(self) -> Channel:
        return self.opened.recording.channels[self.channel]

    @property
    def windows(self) -> int:
        return -(-(self.stop - self.start) // self.n)

    @property
    def method(self) -> str:
        """The method whose reconstruction is saved; the others are compared with it."""
        return self.methods[0]

    def settings(self, method: str) -> dict[str, Any]:
        """The keywords of `reconstruct_lead` for one of the methods."""
        decoder = find_decoder(method)
        own = {} if isinstance(decoder, JointDecoder) else decoder.method.select(self.held)
        placing = {"n": self.n, "start": self.start}
        measuring = {"wavelet": None} | self.measuring.arguments()  # None is not the default
        return placing | measuring | {f"{method}.{k}": v for k, v in own.items()}

    def read(self, progress: Progress) -> Signal:
        """Read the samples, reporting on a download."""
        recording, total = self.opened.recording, self.stop - self.start
        if isinstance(recording, PhysioNetRecording):
            for fraction in recording.prefetch(self.channel, self.start, self.stop):
                progress(int(fraction * total), total)
        return recording.read(self.channel, self.start, self.stop)


def choose_lead() -> LeadChoice | None:
    """Draw the sidebar; return None while its source waits for the visitor."""
    opened = signal_row.draw_recordings()
    if opened is None:
        return None
    with st.sidebar:
        channel = sources.channel_of(opened)
        info = opened.recording.channels[channel]
        if info.length < p.N.low:
            raise InputError(f"This channel has {info.length} sample; at least 2 are needed.")
        start, stop = _span(info)
        methods = _methods()
        length = p.N.but(default=WINDOW, high=min(info.length, p.LONGEST), label="Window n")
        n = length.get()
        m = p.M.but(default=opening_m(n), high=n).slider()
        if any("K" in method.parameters for method in table_methods(methods)):
            p.K.but(high=n)  # this n is Explore's too, so a larger K fits neither page
        held.draw_controls(table_method_names(methods), m, n)
        snr_db = p.SNR.optional_slider("none", "Measure without noise.", format="%g")
        with st.container(horizontal=True, wrap=False):
            length.number_input()
            seed = p.SEED.number_input()
        with st.expander("Advanced"):
            sensing, wavelet = p.SENSING.selectbox(), p.WAVELET.selectbox()
            level = p.LEVEL.but(high=n.bit_length() - 1).optional_slider("auto", "By the length.")
    if stop <= start:
        raise InputError("The part to reconstruct is empty: put To after From.")
    if (stop - start) * len(methods) > MOST_SAMPLES:
        raise InputError(
            f"This page takes up to {MOST_SAMPLES:,} samples at a time, shared among the methods. "
            "Choose a shorter part, or use the command sortedl1 reconstruct."
        )
    measuring = Measuring(m, sensing, seed, snr_db)
    if wavelet == "dct":
        measuring = replace(measuring, basis=wavelet)
    elif wavelet != "none":
        measuring = replace(measuring, wavelet=wavelet, level=level)
    values = short_parameters_in_url(table_method_names(methods))
    return LeadChoice(opened, channel, start, stop, methods, n, measuring, values)


def table_method_names(methods: Iterable[str]) -> list[str]:
    """Those of the methods that solve one window at a time, and so have parameters and a page."""
    return [method.name for method in table_methods(methods)]


def _methods() -> tuple[str, ...]:
    """The page's own choice; or else Explore's, if that is one method beside the baselines."""
    labels = {JointDecoder.name: JointDecoder.label, **in_groups(p.METHOD_LABELS)}
    setting = METHOD.but(options=labels)
    held.follow_methods(setting)
    carried = p.SHOWN.given() or ()
    others = [name for name in carried if name not in BASELINES] or carried
    first = (setting.but(default=others[0]) if len(others) == 1 else setting).selectbox()
    rivals = {name: label for name, label in labels.items() if name != "l1"}
    also = ALSO.but(options=rivals).multiselect(placeholder="ℓ1 alone")
    return tuple(dict.fromkeys((first, *also)))


def _span(info: Channel) -> tuple[int, int]:
    rate, unit, form = (info.fs, "s", "%.1f") if info.fs else (1.0, "sample", "%.0f")
    end = info.length / rate
    # Side by side, each box has room for five characters.
    with st.container(horizontal=end < 1000, wrap=end >= 1000):
        last = (info.length - 1) / rate
        start = round(rate * FROM.but(label=f"From ({unit})", high=last).number_input(format=form))
        usual = min(end, (start + MOST_SAMPLES) / rate)
        to = TO.but(label=f"To ({unit})", default=usual, high=end)
        stop = round(rate * to.number_input(format=form))
    return start, stop
