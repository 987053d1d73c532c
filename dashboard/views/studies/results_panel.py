"""Around each study's charts: stored results, a run of the visitor's own, or an opened file."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import streamlit as st

from dashboard.kit import address, page_info, sessions
from dashboard.kit.downloads import Download, offer_files
from dashboard.kit.settings import Choices
from dashboard.kit.state_by_type import session_state_of
from dashboard.kit.text import markdown_text
from dashboard.kit.widgets import explain, input_errors_explained
from dashboard.problem.method_picker import chosen_methods, pick_methods
from dashboard.problem.method_style import label
from dashboard.problem.url_parameters import short_parameters_in_url
from dashboard.views.studies import fixed_parameters
from dashboard.views.studies.background import BackgroundRun
from dashboard.views.studies.heading import methods_menu, sidebar_button, spelt_out
from sortedl1 import METHODS
from sortedl1.errors import InputError
from sortedl1.studies.results import Results, load_results
from sortedl1.studies.stored import stored_path, stored_results
from sortedl1.studies.study import Study

_LARGEST_UPLOAD_MB = 100
_LATEST = "studies.latest"
_LOST = {
    "file": "An uploaded results file is lost on a reload. Open it again under Run your own.",
    "run": "Your own run is lost on a reload. Start it again under Run your own.",
}


@dataclass
class _PanelState:
    """What a visitor has done on one study's page. `results` are for the `topic` alone."""

    topic: object = None
    results: BackgroundRun | Results | InputError | None = None
    too_large_command: str | None = None
    refused_uploads: int = 0
    had_results: bool = False


@dataclass(frozen=True)
class Limit:
    """The largest study that a page runs itself: a few minutes of one core."""

    solves: int
    n: int

    def __str__(self) -> str:
        return f"{self.solves:,} solves (trials × methods) with n up to {self.n:,}"


@dataclass(frozen=True)
class StudyPage:
    """A page's limit, its `draw(results, methods)`, and the setting for its `own_methods`.

    Results of the visitor's own are shown while `topic` stays as it was when they were made.
    `abbreviations` are those that its charts use, beside the methods' names.
    """

    name: str
    limit: Limit
    draw: Callable[..., None]
    own_methods: Choices
    topic: Hashable = None
    abbreviations: Sequence[str] = ()

    def heading(self, title: str) -> Sequence[str]:
        """Draw the title and the buttons beside it, and return the chosen methods."""
        with st.container(horizontal=True, vertical_alignment="center", key="heading"):
            st.title(title, anchor=False, width="content")
            st.space("stretch")
            with methods_menu(self.own_methods.name):
                methods = pick_methods(self.own_methods.default, [self.own_methods])
            sidebar_button("Run your own…")
        return methods

    def _chosen(self) -> Sequence[str]:
        return chosen_methods(self.own_methods.default, [self.own_methods])

    def run_button(
        self, make: Callable[[], Study], fetch: Callable[[Any], Study] | None = None
    ) -> None:
        """Draw the Run button for the study that `make` returns, or past the limit its command.

        A study that needs `fetch` to open its records is counted only when Run is pressed, since
        opening a page must not touch the network.
        """
        with input_errors_explained():
            study = make()
            study.check()
            solves = 0 if fetch else study.count() * len(study.methods)
            refused = session_state_of(_PanelState, self.name).too_large_command == study.command()
            if solves > self.limit.solves or study.n > self.limit.n or refused:
                st.info(f"That is more than this page runs: {self.limit}. In a terminal, run")
                st.code(study.command(), None, wrap_lines=True)
                return
            pressed = st.button(
                "Run", type="primary", icon=":material/play_arrow:", width="stretch"
            )
            if solves:
                st.caption(
                    f"{solves:,} solves (trials × methods), of at most {self.limit.solves:,}."
                )
            if pressed:
                self._start(fetch(study) if fetch else study, study.command())

    def uploader(self) -> None:
        """Draw the box that opens the results of a study run elsewhere."""
        with st.expander("Open a results file"):
            st.file_uploader(
                f"Made by `sortedl1 study {self.name}`",
                type="csv",
                key=self._upload_key(),
                max_upload_size=min(_LARGEST_UPLOAD_MB, sessions.largest_upload_mb()),
                on_change=self._open_upload,
            )

    def draw_results(self, stored: str | None, *more: str) -> None:
        """Draw the visitor's results if there are any, or else the stored ones of this name.

        Any `more` stored results are passed to `draw` after the methods.
        """
        own = self._visitors_results()
        self._say_if_lost(own)
        if isinstance(own, InputError):
            explain(own)
            self._store_visitors_results(None)
        if isinstance(own, BackgroundRun | Results):
            page_info.current().private = "your own results"
        if isinstance(own, BackgroundRun):
            st.fragment(self._draw_running, run_every=1.0 if own.active else None)(own, own.active)
        elif isinstance(own, Results):
            self._status("From your file", "violet", own, self._back_button)
            self._draw_charts_and_downloads([own], {})
        elif stored is None:
            self._status("Not stored", "orange")
            fixed_parameters.draw_notice(self._chosen())
            st.info("No results are stored for this combination. **Run your own** computes them.")
        else:
            names = (stored, *more)
            extra = sum(_stored(name).done for name in more)
            self._status("Stored", "gray", _stored(stored), extra=extra)
            files = {f"{name}.csv.gz": stored_path(name).read_bytes for name in names}
            self._draw_charts_and_downloads([_stored(name) for name in names], files, "stored ")

    def _say_if_lost(self, own: BackgroundRun | Results | InputError | None) -> None:
        """Mark the visitor's results in the address, which is all that outlasts a reload."""
        mark = f"own_{self.name.replace('-', '_')}"
        state = session_state_of(_PanelState, self.name)
        if not state.had_results and (sentence := _LOST.get(address.values().get(mark, ""))):
            address.notice(sentence)
        kind = {Results: "file", BackgroundRun: "run"}.get(type(own))
        address.update({mark: kind})
        state.had_results |= kind is not None

    def _start(self, study: Study, command: str) -> None:
        if study.count() * len(study.methods) > self.limit.solves:
            session_state_of(_PanelState, self.name).too_large_command = command
            st.rerun()
        # A run left on another page would keep this one waiting for its turn.
        if earlier := st.session_state.get(_LATEST):
            earlier.cancel()
        st.session_state[_LATEST] = run = BackgroundRun(study)
        self._store_visitors_results(run)

    def _visitors_results(self) -> BackgroundRun | Results | InputError | None:
        state = session_state_of(_PanelState, self.name)
        topic, own = state.topic, state.results
        if isinstance(own, BackgroundRun) and topic != self.topic:
            own.cancel()
        return own if topic == self.topic else None

    def _store_visitors_results(self, own: BackgroundRun | Results | InputError | None) -> None:
        state = session_state_of(_PanelState, self.name)
        old = state.results
        if isinstance(old, BackgroundRun):
            old.cancel()
        state.topic, state.results = self.topic, own

    def _upload_key(self) -> str:
        """A new key empties the box, which is done after each file that is refused."""
        refused = session_state_of(_PanelState, self.name).refused_uploads
        return f"{self.name}.upload.{refused}" if refused else f"{self.name}.upload"

    def _open_upload(self) -> None:
        file = st.session_state[self._upload_key()]
        try:
            # Streamlit holds the file, and its table takes about as much again.
            sessions.reserve_upload(self.name, 2 * file.size if file else 0)
            self._store_visitors_results(results := file and _uploaded(file.getvalue(), self.name))
        except InputError as error:
            sessions.release_upload(self.name)
            sessions.drop_streamlit_copies([file])
            session_state_of(_PanelState, self.name).refused_uploads += 1
            self._store_visitors_results(error)
            return
        if results:
            self.own_methods.set([name for name in results.study.methods if name in METHODS])

    def _draw_running(self, run: BackgroundRun, polling: bool) -> None:
        run.watch()
        if polling != run.active:
            st.rerun()  # only a whole run can start or stop the polling
        results = run.results()

        def buttons() -> None:
            if run.active:
                st.button("Cancel", icon=":material/stop:", on_click=run.cancel)
                return
            if run.done < run.total:
                st.button("Continue", icon=":material/play_arrow:", on_click=run.resume)
            self._back_button()

        if run.active:
            state = "Waiting for another study to end" if run.waiting else "Running"
        else:
            state = "Your run" if run.done == run.total else "Stopped"
        self._status(state, "blue", results or run, buttons)
        if run.error:
            explain(run.error)
        if run.active:
            st.progress(run.done / run.total)
        if results is not None:
            with input_errors_explained():
                self._draw_charts_and_downloads(
                    [results], {} if run.active else {f"{self.name}.csv": run.content}
                )

    def _back_button(self) -> None:
        if st.button("Back to stored results", type="tertiary", icon=":material/undo:"):
            self._store_visitors_results(None)
            st.rerun()

    def _status(
        self,
        state: str,
        colour: Any,
        shown: Results | BackgroundRun | None = None,
        buttons: Callable[[], None] | None = None,
        extra: int = 0,
    ) -> None:
        with st.container(horizontal=True, vertical_alignment="center", key="status"):
            st.badge(state, color=colour)
            if shown:
                rest = f" of {shown.total:,}" if shown.done < shown.total else ""
                version = f" · sortedl1 {shown.version}" if isinstance(shown, Results) else ""
                count = f"{shown.done:,}{rest}"
                near = f", and {extra:,} near the boundary" if extra else ""
                facts = markdown_text(f"{count} trials{near} · seed {shown.study.seed}{version}")
                if shown.study.fixed_parameters:
                    facts += f" · {fixed_parameters.described(shown.study.fixed_parameters)}"
                st.caption(facts, width="content")
            if buttons:
                buttons()
            names = [label(name) for name in self._chosen()]
            if shown and (meanings := spelt_out([*names, *self.abbreviations])):
                st.caption(meanings, width="content")

    def _draw_charts_and_downloads(
        self, parts: Sequence[Results], files: dict[str, Callable[[], bytes]], adjective: str = ""
    ) -> None:
        results, *more = parts
        page_info.current().origin = "; ".join(part.command for part in parts)
        if methods := self._remarks(results, adjective):
            with input_errors_explained():
                self.draw(results, methods, *more)
        with st.expander(f"The {'commands' if more else 'command'} behind these results"):
            st.code("\n".join(part.command for part in parts), None, wrap_lines=True)
        offer_files(Download(name, write, help="Every trial.") for name, write in files.items())

    def _remarks(self, results: Results, adjective: str) -> list[str]:
        """Say how the results differ from what is chosen, and return the methods to draw."""
        chosen, study = self._chosen(), results.study
        wanted = short_parameters_in_url(chosen)
        remark = ""
        if any(
            METHODS[n].select(wanted) != METHODS[n].select(study.fixed_parameters) for n in chosen
        ):
            theirs = (
                f"hold {fixed_parameters.described(study.fixed_parameters)}"
                if study.fixed_parameters
                else "follow the paper"
            )
            remark = f"These {adjective}results {theirs}; **Run your own** uses yours."
        fixed_parameters.draw_notice(chosen, remark)
        if lacking := [label(name) for name in chosen if name not in study.methods]:
            names = markdown_text("; ".join(lacking))
            st.info(f"There are no {adjective}results for {names}. **Run your own** computes them.")
        if results.revised:
            names = markdown_text("; ".join(map(label, results.revised)))
            st.info(f"These results come from an earlier revision of {names}.")
        # A method that is not loaded has no button to choose it with.
        methods = [n for n in study.methods if n in chosen or n not in METHODS or not chosen]
        for name, reason in results.failures.items():
            if name in methods:
                explain(reason)
        return methods


@st.cache_resource(show_spinner=False)
def _stored(name: str) -> Results:
    return stored_results(name)


def _uploaded(content: bytes, study: str) -> Results:
    # A small gzip file can hold more than a shared server should unpack.
    if content.startswith(b"\x1f\x8b"):
        raise InputError("That file is compressed. Unpack it, and open the .csv inside.")
    results = load_results(content)
    if study != results.study.NAME:
        raise InputError(f"That file holds a {results.study.NAME} study; open it under that study.")
    if not results.done:
        raise InputError("That file holds no finished trial yet.")
    return results
