"""The settings that are rarely changed, in groups; Explore and Tune each use those they need."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import streamlit as st

from dashboard.kit.address import encode, notice
from dashboard.kit.progress import progress
from dashboard.kit.settings import Setting
from dashboard.problem import parameters as p
from dashboard.problem import sources
from dashboard.problem.problem_spec import Measuring, ProblemSpec, Window
from dashboard.problem.sources import (
    ChosenSignal,
    OpenedRecording,
    Synthetic,
    UploadedProblem,
    physionet,
)
from dashboard.problem.url_parameters import shared_parameters
from sortedl1 import Problem, Wavelet
from sortedl1.core.synthetic import TONES
from sortedl1.errors import InputError
from sortedl1.measuring import WINDOW, default_m, opening_m
from sortedl1.signals.physionet import PhysioNetRecording, RemoteError

_MEASURING: tuple[Setting[Any], ...] = (p.SENSING, p.WAVELET, p.LEVEL)
_ADVANCED: tuple[Setting[Any], ...] = (p.EXACT, p.ALPHA, p.STEP, p.PLAIN, p.SCALE, p.EPSILON)


class Sidebar:
    """Places for the groups, in the order of the screen rather than the order of computation."""

    def __init__(self, *, live: bool = False) -> None:
        """On a `live` page the stage draws s, m, the noise and the rest of `sizes`."""
        self._live = live
        self.sizes: list[Setting[Any]] = []
        self.signal = st.sidebar.container()
        self.tuning = st.sidebar.container()
        self.draw = st.sidebar.container()

    @cached_property
    def advanced(self) -> Any:
        """The last place, which appears only once something is put in it."""
        count = len(self.changed(_ADVANCED))
        label = f"Advanced ({count} changed)" if count else "Advanced"
        return st.sidebar.expander(label, key="advanced")

    @staticmethod
    def changed(settings: Sequence[Setting[Any]] = (*_MEASURING, *_ADVANCED)) -> list[str]:
        """Say which of these settings differ from their defaults."""
        found = []
        for item in settings:
            value = item.given()
            if value is True:
                found.append(item.label[0].lower() + item.label[1:])
            elif value is not None and (value != item.default or item in (p.LEVEL, p.ALPHA)):
                found.append(f"{item.name} = {encode(value)}")
        return found

    def problem_spec(self, picked: ChosenSignal | None) -> ProblemSpec | None:
        """Draw how the signal is measured. Without a signal, or its samples, return None."""
        if picked is None:
            return None
        if isinstance(picked, UploadedProblem):
            given = ProblemSpec(picked, Measuring(picked.problem.m))
            return self._with_gamma(given) if isinstance(picked.problem.basis, Wavelet) else given
        with self.signal:
            origin = picked if isinstance(picked, Synthetic) else _window(picked)
            sparse = isinstance(origin, Synthetic) and origin.s is not None
            tones = isinstance(origin, Synthetic) and origin.kind == TONES
            usual = default_m(origin.n) if tones else opening_m(origin.n)
            sizes = [(p.TONE_COUNT if tones else p.S).but(high=origin.n)] if sparse else []
            sizes.append(p.M.but(default=usual, high=origin.n))
            m = [item.get() if self._live else item.slider() for item in sizes][-1]
            self.sizes = [
                *(item.but(default=min(item.default, origin.n)) for item in sizes),
                p.SNR,
                p.SEED,
            ]
            if isinstance(origin, Window):
                self.sizes.append(p.START.but(high=origin.info.length - origin.n))
                origin = self._with_leads(origin)
            if tones:
                self.sizes.append(p.OFF_GRID)
                if not self._live:
                    p.OFF_GRID.slider()
        with self.draw:
            why = "Measure without noise."
            snr_db = (
                p.SNR.given() if self._live else p.SNR.optional_slider("none", why, format="%g")
            )
            with st.container(horizontal=True, wrap=False):
                longest = origin.info.length if isinstance(origin, Window) else p.LONGEST
                p.N.but(default=origin.n, high=min(longest, p.LONGEST)).number_input()
                seed = p.SEED.number_input()
            sensing = p.SENSING.but(default="samples") if tones else p.SENSING
            measuring = Measuring(m, sensing.selectbox(), seed, snr_db)
            if not sparse:
                measuring = _with_basis(measuring, origin)
        if isinstance(origin, Window) and not _fetched(origin):
            return None
        problem_spec = ProblemSpec(origin, measuring)
        return self._with_gamma(problem_spec) if measuring.wavelet else problem_spec

    def _with_gamma(self, problem_spec: ProblemSpec) -> ProblemSpec:
        setting = p.GAMMA.but(default=problem_spec.own_gamma)
        self.sizes.append(setting)
        with self.signal:
            return problem_spec.with_gamma(setting.get() if self._live else setting.slider())

    def _with_leads(self, window: Window) -> Window:
        count = len(window.leads)
        if count == 1 or count * window.n > p.MOST_UNKNOWNS:
            if count > 1 and p.ALL_LEADS.get():
                notice(f"{count:,} leads of this length are too many to recover together here.")
            p.ALL_LEADS.set(None)
            return window
        self.sizes.append(p.ALL_LEADS)
        return replace(window, all_leads=p.ALL_LEADS.get() if self._live else p.ALL_LEADS.toggle())

    def rescaled(self, problem_spec: ProblemSpec) -> ProblemSpec:
        """Draw IRL1's ε, which has the signal's units, and a made-up signal's change of units."""
        with self.advanced:
            p.EPSILON.number_input(format="%.4g")
            if not isinstance(problem_spec.origin, Synthetic):
                p.SCALE.set(None)
                return problem_spec
            return replace(problem_spec, scale=p.SCALE.number_input(format="%.4g"))

    def solver(self, problem: Problem, thresholding: bool = True) -> dict[str, Any]:
        """Draw α and IST's options; each is None where the library's own default applies."""
        suggested = problem.suggested_alpha()
        with self.advanced:
            exact = suggested is not None and p.EXACT.toggle()
            alpha = None
            if not exact:
                usual = float(f"{suggested or 100:.3g}")
                box, why = (
                    ("auto", "Set α from the level of the noise.")
                    if suggested
                    else ("exact", "Use no α: demand A u = b.")
                )
                control = p.ALPHA.but(default=usual, step=usual / 10)
                alpha = control.optional_number_input(box, why, format="%.4g")
            if not thresholding:
                st.caption("The next two affect only IST, which is not among the methods shown.")
            values = {p.ALPHA.name: None if exact else alpha or suggested}
            p.STEP.slider()
            return shared_parameters(
                values | {p.STEP.name: p.STEP.given(), p.PLAIN.name: p.PLAIN.toggle()}
            )


def _window(opened: OpenedRecording) -> Window:
    channel = sources.channel_of(opened)
    length = opened.recording.channels[channel].length
    if length < p.N.low:
        raise InputError(f"This channel has {length} samples; at least {p.N.low} are needed.")
    n = p.N.but(default=WINDOW, high=min(length, p.LONGEST)).get()
    return Window(opened, channel, p.START.but(high=length - n, step=n).number_input(), n)


def _fetched(window: Window) -> bool:
    """Bring a PhysioNet window into the cache, or say on the page why it cannot be."""
    recording = window.opened.recording
    if isinstance(recording, PhysioNetRecording):
        try:
            with progress() as report:
                for channel in window.leads if window.all_leads else [window.channel]:
                    for share in recording.prefetch(channel, window.start, window.start + window.n):
                        report(share, "Fetching the window…")
        except RemoteError as error:
            physionet.explain_failure(error)
            return False
    return True


def _with_basis(measuring: Measuring, origin: Synthetic | Window) -> Measuring:
    if isinstance(origin, Synthetic) and p.WAVELET.get() == "none":
        p.WAVELET.set(None)
    names = {
        k: v for k, v in p.WAVELET.options.items() if k != "none" or isinstance(origin, Window)
    }
    name = p.WAVELET.but(options=names).selectbox()
    if name == "none":
        return measuring
    if name == "dct":
        return replace(measuring, basis=name)
    usual = Wavelet(origin.n, name).level
    level = p.LEVEL.but(default=usual, high=origin.n.bit_length() - 1).slider()
    return replace(measuring, wavelet=name, level=level)
