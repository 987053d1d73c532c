"""A record from PhysioNet.

A link to a database of the catalogue fetches the record's header and the window that it shows.
For any other database only the cache is read, until the visitor asks.
"""

from dataclasses import dataclass, field, replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.kit import address as link
from dashboard.kit.button_group import button_group
from dashboard.kit.html import bold, tag
from dashboard.kit.memory import scaled_to_memory
from dashboard.kit.settings import Text
from dashboard.kit.state_by_type import session_state_of
from dashboard.kit.text import markdown_text
from dashboard.kit.widgets import explain
from dashboard.problem.parameters import PLACE_IN_RECORDING
from dashboard.problem.sources import choose_source, overviews
from dashboard.problem.sources.contract import OpenedRecording, close_panel
from dashboard.problem.sources.record_search import find_records
from sortedl1.signals import physionet
from sortedl1.signals.physionet import DATABASES, Address, PhysioNetRecording
from sortedl1.signals.physionet.cache import CachedFolder
from sortedl1.signals.physionet.catalogue import catalogue_entry
from sortedl1.signals.physionet.listing import listed_paths
from sortedl1.signals.physionet.mirror import Mirror, mirror_url
from sortedl1.signals.recording import SignalError

RECORD = Text("record", "", "Record", "Its database and its name, as in mitdb/100.", max_chars=500)
_PAPER_LEAD = "v2"
_MOST_SHOWN = 60
_CODE = "from sortedl1.signals.physionet import open_physionet\n\nrecording = open_physionet({!r})"


@dataclass
class _Requests:
    """What the visitor has asked to have fetched, and which version each record turned out as."""

    databases: set[str] = field(default_factory=set)
    overviews: set[str] = field(default_factory=set)
    version_notes: dict[str, str] = field(default_factory=dict)


def signal(row: DeltaGenerator) -> OpenedRecording | None:
    """Open the record that the address names, or say why it cannot be opened."""
    if not (text := RECORD.get()):
        return None
    address = physionet.parse_address(text)
    try:
        address = _first_record(address)
        with st.spinner(markdown_text(f"Opening {address}…")):
            cache = physionet.cache_folder()
            recording = _recording(str(address), _cache_only(address), mirror_url(), cache)
    except SignalError as error:
        explain_failure(error)
        return None
    if recording.address.version != address.version:
        RECORD.set(str(recording.address))  # the link then opens the same samples for everyone
    session_state_of(_Requests).version_notes.setdefault(RECORD.get(), recording.version_note)
    return _opened(recording)


def explain_failure(error: SignalError) -> None:
    """Say why the record cannot be read, and offer the ways on."""
    address = physionet.parse_address(RECORD.get())
    must_ask = isinstance(error, physionet.NotCachedError)
    explain(f"{address} is not in the cache. Fetch it from PhysioNet?" if must_ask else error)
    with st.container(horizontal=True):
        st.button(
            "Fetch" if must_ask else "Try again",
            type="primary" if must_ask else "secondary",
            on_click=_allow,
            args=(address,),
        )
        st.button(
            "Use the bundled ECG",
            type="secondary" if must_ask else "primary",
            on_click=choose_source,
            args=("ecg",),
        )


def offer_overview(opened: OpenedRecording, channel: int) -> None:
    """Draw the button that fetches the whole lead for the strip, unless the strip has it."""

    def request() -> None:
        session_state_of(_Requests).overviews.add(opened.key)
        _allow(physionet.parse_address(RECORD.get()))

    if not overviews.is_available(opened, channel):
        st.button("Fetch the whole lead", type="tertiary", key="overview", on_click=request)


def panel() -> None:
    """Draw the search, the records that it finds, and the open record's source."""
    query = st.text_input(
        "Search PhysioNet",
        placeholder="Search, or paste a record's name or URL",
        label_visibility="collapsed",
        icon=":material/search:",
        key="physionet.search",
        live=True,
    )
    is_shown = link.values().get("signal") == "physionet"
    shown = RECORD.get() if is_shown else ""
    try:
        found = find_records(query[: RECORD.max_chars])
    except SignalError as error:
        return explain(error)
    buttons = (
        tag(
            "button",
            bold(name),
            tag("span", line),
            value=name,
            data_record=name,
            aria_pressed=str(name == shown).lower(),
        )
        for name, line in list(found.items())[:_MOST_SHOWN]
    )
    button_group("records", "Records", buttons, _choose_record)
    if not found:
        st.caption("Nothing in the catalogue matches. Any open record works by its name or URL.")
    elif len(found) > _MOST_SHOWN:
        st.caption(f"The first {_MOST_SHOWN} of {len(found):,}. Type more of the name.")
    if shown and not query:
        _draw_credit(shown)


def _choose_record(name: str) -> None:
    try:
        address = physionet.parse_address(name)
    except SignalError:
        return
    _allow(address)
    choose_source("physionet")
    if str(address) != RECORD.get():
        link.update({RECORD.name: str(address), **dict.fromkeys(PLACE_IN_RECORDING)})
    close_panel()


def _allow(address: Address) -> None:
    session_state_of(_Requests).databases.add(address.database)
    overviews.forget_failures()


def _cache_only(address: Address) -> bool:
    return address.database not in {*DATABASES, *session_state_of(_Requests).databases}


def _first_record(address: Address) -> Address:
    """Go from a database's or a folder's page to the first record in it."""
    while not address.record:
        with st.spinner("Fetching the list of records…"):
            found, inside = listed_paths(address, offline=_cache_only(address))
        if not inside:
            raise SignalError(f"{address} lists no records; paste the address of one.")
        address = replace(found, path=inside[0])
        RECORD.set(str(address))
    return address


def _opened(recording: PhysioNetRecording) -> OpenedRecording:
    address = recording.address
    names = [channel.name for channel in recording.channels]
    lead = names.index(_PAPER_LEAD) if address.database == "ptbdb" and _PAPER_LEAD in names else 0
    key = f"physionet:{address.exact}"
    may_read_all = key in session_state_of(_Requests).overviews or _is_cached_whole(recording)
    return OpenedRecording(recording, key, _CODE.format(address.exact), lead, may_read_all)


def _is_cached_whole(recording: PhysioNetRecording) -> bool:
    # Elsewhere a record may have many segments, whose sizes would each have to be fetched.
    if recording.address.database not in DATABASES:
        return False
    folder = CachedFolder(Mirror(offline=True), recording.address.folder)
    return all(folder.is_whole(name, size) for name, size in recording.file_sizes().items())


@st.cache_resource(max_entries=scaled_to_memory(32), show_spinner=False)
def _recording(name: str, offline: bool, mirror: str, cache: object) -> PhysioNetRecording:
    return physionet.open_physionet(name, offline=offline)


def _draw_credit(record: str) -> None:
    try:
        address = physionet.parse_address(record)
    except SignalError:
        return
    database = catalogue_entry(address.database)
    with st.expander(markdown_text(f"Source and citation of {address}")):
        title = markdown_text(f"{database.title}, version {address.version}")
        st.markdown(f"[{title}]({address.page}) on PhysioNet. {markdown_text(database.summary)}")
        for line in (
            session_state_of(_Requests).version_notes.get(record),
            database.licence or "That page states its licence and what to cite.",
            database.citation,
            physionet.PHYSIONET_CITATION,
        ):
            if line:
                st.markdown(markdown_text(line))
