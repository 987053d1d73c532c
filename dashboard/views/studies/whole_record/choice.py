"""The Whole record page's settings. Those it shares with Explore keep their values across pages."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.kit.memory import scaled_to_memory
from dashboard.kit.settings import Choice, Choices, Real
from dashboard.problem import parameters as p
from dashboard.problem import sources
from dashboard.problem.method_picker import in_groups, pick_methods, set_methods
from dashboard.problem.sources import OpenedRecording
from dashboard.problem.url_parameters import short_parameters_in_url
from dashboard.views.studies import fixed_parameters as held
from dashboard.views.studies.heading import methods_menu, sidebar_button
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
_BOX_WIDTH = 105

# A link's choice of methods for this page alone; also where the joint decoder is kept.
METHOD = Choice(
    "w_method",
    "multi-level",
    "Method",
    "",
    {},
    link_help="A method for this page alone.",
    link_values="A method's name, or `sequence`",
    link_default="From `methods`",
)
ALSO = Choices(
    "w_also",
    (),
    "Methods",
    "",
    options={},
    link_help="More methods for this page alone.",
    link_values="The same, with commas",
)
SAVED = Choice(
    "w_saved",
    "",
    "Method to save",
    "Whose reconstruction Save gives.",
    {},
    link_values="One of the chosen methods",
    link_default="`multi-level` or `sequence` if chosen; otherwise the last",
)
FROM = Real(
    "w_from",
    0.0,
    "From",
    "Where to begin.",
    0,
    1e15,
    10,
    link_values="Seconds, or samples if no rate is known",
)
TO = Real(
    "w_to",
    1e15,
    "To",
    "Where to end.",
    0,
    1e15,
    10,
    link_values="Seconds, or samples if no rate is known",
    link_default="The end, or as far as the page takes at once",
)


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


def choose_lead(opened: OpenedRecording, buttons: DeltaGenerator) -> LeadChoice:
    """Draw the controls: the methods among the `buttons`, the rare ones in the sidebar."""
    channel = sources.channel_of(opened)
    info = opened.recording.channels[channel]
    if info.length < p.N.low:
        raise InputError(f"This channel has {info.length} sample; at least 2 are needed.")
    with buttons:
        with methods_menu(METHOD.name):
            methods = _methods()
        sidebar_button("More settings…")
    _offer_missing_methods(methods)
    length = p.N.but(default=WINDOW, high=min(info.length, p.LONGEST))
    n = length.get()
    with st.container(horizontal=True, gap="medium", key="lead-settings"):
        m = p.M.but(default=opening_m(n), high=n).slider()
        length.number_input(width=_BOX_WIDTH)
        start, stop = _span(info, MOST_SAMPLES // len(methods))
    with st.sidebar:
        if any("K" in method.parameters for method in table_methods(methods)):
            p.K.but(high=n)  # this n is Explore's too, so a larger K fits neither page
        held.draw_controls(table_method_names(methods), m, n)
        snr_db = p.SNR.optional_slider("none", "Measure without noise.", format="%g")
        seed, sensing, wavelet = p.SEED.number_input(), p.SENSING.selectbox(), p.WAVELET.selectbox()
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


def _offer_missing_methods(methods: tuple[str, ...]) -> None:
    """Without these two, which Explore always scores, the standings would flatter sorted ℓ1."""
    missing = [name for name in ("irl1", "adaptive") if name not in methods]
    if missing:
        names = " and ".join(p.METHOD_LABELS[name] for name in missing)
        st.button(
            f"Compare with {names} too",
            key="add-methods",
            icon=":material/add:",
            type="tertiary",
            on_click=set_methods,
            args=([*methods, *missing], *_method_options()),
        )


def _method_options() -> tuple[tuple[Choice, Choices], dict[str, str]]:
    """The page's own settings for the methods, and the labels of all that it offers."""
    labels = {JointDecoder.name: JointDecoder.label, **in_groups(p.METHOD_LABELS)}
    return (METHOD.but(options=labels), ALSO.but(options=labels)), labels


def _methods() -> tuple[str, ...]:
    """Draw the choice of methods, and return them with the one to save first."""
    released, labels = _method_options()
    chosen = pick_methods([METHOD.default], released, labels)
    st.caption("ℓ1 always runs too, on the same measurements.")
    saved = released[0].given()
    if saved is None or (saved in BASELINES and p.SHOWN.given()):
        usual = [name for name in (METHOD.default, JointDecoder.name) if name in chosen]
        saved = (usual or chosen[-1:])[0]
    if len(chosen) > 1:
        setting = SAVED.but(default=saved, options=labels)
        saved = setting.get() if setting.get() in chosen else saved
        setting.draw_selectbox(saved, {name: labels[name] for name in chosen})
    return (saved, *(name for name in chosen if name not in (saved, "l1")))


def _span(info: Channel, most_samples: int) -> tuple[int, int]:
    rate, unit, form = (info.fs, "s", "%.1f") if info.fs else (1.0, "sample", "%.0f")
    end, last = info.length / rate, (info.length - 1) / rate
    since = FROM.but(label=f"From ({unit})", high=last)
    start = round(rate * since.number_input(format=form, width=_BOX_WIDTH))
    until = TO.but(label=f"To ({unit})", default=min(end, (start + most_samples) / rate), high=end)
    return start, round(rate * until.number_input(format=form, width=_BOX_WIDTH))
