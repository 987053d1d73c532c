"""A record from PhysioNet.

Until the visitor uses one of these controls only the cache is read, even if the link names a
record: opening a page never touches the network.
"""

import threading
from contextlib import suppress
from dataclasses import dataclass, field, replace

import streamlit as st

from dashboard.kit import address as link
from dashboard.kit.memory import scaled_to_memory
from dashboard.kit.records import session_record
from dashboard.kit.settings import Text
from dashboard.kit.text import markdown_text
from dashboard.kit.widgets import explain
from dashboard.problem.sources import overviews
from dashboard.problem.sources.contract import OpenedRecording
from sortedl1.signals import physionet
from sortedl1.signals.physionet import DATABASES, PAPER_RECORD, Address, PhysioNetRecording
from sortedl1.signals.physionet.catalogue import catalogue_entry
from sortedl1.signals.physionet.listing import cached_paths, listed_paths
from sortedl1.signals.physionet.mirror import mirror_url
from sortedl1.signals.recording import SignalError

RECORD = Text("record", "", "Record", "The list is fetched with the first record.", max_chars=500)
_DATABASE, _PASTED = "physionet.database", "physionet.pasted"
_PAPER_LEAD = "v2"
_MOST_LISTED = 1000
_LIST_SECONDS = 2
_CODE = "from sortedl1.signals.physionet import open_physionet\n\nrecording = open_physionet({!r})"


@dataclass
class _PanelState:
    network_allowed: bool = False  # once the visitor has used one of the controls
    listed_folders: set[str] = field(default_factory=set)
    paste_error: str | None = None


def panel() -> OpenedRecording | None:
    """Draw the ways to name a record, and open the one that is named."""
    controls = st.container()
    address, version_note = None, ""
    try:
        if text := RECORD.get():
            address = physionet.parse_address(text)
            address = _first_record(address)
            recording = _open(address)
            version_note = recording.version_note
            if recording.address.version != address.version:
                # The link then opens the same samples for everyone.
                address = recording.address
                RECORD.set(str(address))
            return _opened(recording)
        return None
    finally:
        # Drawn last, to show the list that came with the record; and drawn whatever went wrong.
        with controls:
            _draw_controls(address, version_note)


def _offline() -> bool:
    return not session_record(_PanelState).network_allowed


def _first_record(address: Address) -> Address:
    """Go from a database's or a folder's page to the first record in it."""
    while not address.record:
        with st.spinner("Fetching the list of records…"):
            found, inside = listed_paths(address, offline=_offline())
        if not inside:
            raise SignalError(f"{address} lists no records; paste the address of one.")
        address = replace(found, path=inside[0])
        RECORD.set(str(address))
    return address


def _open(address: Address) -> PhysioNetRecording:
    try:
        with st.spinner("Opening the record…"):
            return _recording(str(address), _offline(), mirror_url(), physionet.cache_folder())
    except physionet.NotCachedError:
        raise SignalError(
            f"{address} is not in the cache yet. "
            "Press Fetch in the sidebar to get it from PhysioNet."
        ) from None


def _opened(recording: PhysioNetRecording) -> OpenedRecording:
    address = recording.address
    listed = session_record(_PanelState).listed_folders
    if not _offline() and address.folder not in listed:
        listed.add(address.folder)
        _fetch_list(address)
    names = [channel.name for channel in recording.channels]
    lead = names.index(_PAPER_LEAD) if address.database == "ptbdb" and _PAPER_LEAD in names else 0
    return OpenedRecording(
        recording, f"physionet:{address.exact}", _CODE.format(address.exact), lead
    )


def _fetch_list(address: Address) -> None:
    """Bring the list of records into the cache; it is a convenience, so wait only a moment."""

    def fetch() -> None:
        with suppress(SignalError):
            physionet.list_records(address.exact)

    thread = threading.Thread(target=fetch, daemon=True)
    thread.start()
    thread.join(_LIST_SECONDS)


@st.cache_resource(max_entries=scaled_to_memory(32), show_spinner=False)
def _recording(name: str, offline: bool, mirror: str, cache: object) -> PhysioNetRecording:
    return physionet.open_physionet(name, offline=offline)


def _fetch(record: str | None = None) -> None:
    session_record(_PanelState).network_allowed = True
    overviews.forget_failures()
    if record is not None and record != RECORD.get():
        link.update({RECORD.name: record, **dict.fromkeys(("channel", "start", "w_from", "w_to"))})


def _fetch_database_example() -> None:
    if (name := st.session_state[_DATABASE]) in DATABASES:
        _fetch(f"{name}/{DATABASES[name].example}")


def _fetch_pasted() -> None:
    if text := st.session_state[_PASTED].strip():
        try:
            _fetch(str(physionet.parse_address(text)))
        except SignalError as error:
            session_record(_PanelState).paste_error = str(error)
        else:
            st.session_state[_PASTED] = ""


def _draw_controls(address: Address | None, version_note: str) -> None:
    titles = {name: database.title for name, database in DATABASES.items()}
    if address:
        titles.setdefault(address.database, address.database)
    st.session_state[_DATABASE] = address.database if address else None
    st.selectbox(
        "Database",
        list(titles),
        index=0 if address else None,
        format_func=titles.__getitem__,
        placeholder="Choose a database",
        label_visibility="collapsed",
        key=_DATABASE,
        on_change=_fetch_database_example,
    )
    if address:
        records = _records_to_list(address)
        st.session_state[RECORD.name] = str(address)
        with st.container(horizontal=True, wrap=False, gap="xsmall"):
            st.selectbox(
                RECORD.label,
                list(records),
                format_func=records.__getitem__,
                label_visibility="collapsed",
                key=RECORD.name,
                on_change=lambda: _fetch(st.session_state[RECORD.name]),
            )
            st.button("Fetch", on_click=_fetch)
    st.text_input(
        "Paste a record's name or its PhysioNet URL",
        placeholder="or paste mitdb/100, or a URL",
        label_visibility="collapsed",
        key=_PASTED,
        on_change=_fetch_pasted,
    )
    state = session_record(_PanelState)
    if refusal := state.paste_error:
        state.paste_error = None
        explain(refusal)
    with st.container(horizontal=True, gap="xsmall"):
        st.button(
            "Paper's record",
            help=f"{PAPER_RECORD}. The paper names no record; its tables point to this one.",
            on_click=_fetch,
            args=(PAPER_RECORD,),
        )
        if address:
            _draw_credit(address)
    if version_note:
        st.caption(markdown_text(version_note))


def _records_to_list(address: Address) -> dict[str, str]:
    """Return the records to offer, by address, from the cache alone."""
    database = replace(address, path="", assumed=False)
    found = [address.path, *cached_paths(address)]
    for folder in {replace(database, path=address.path.removesuffix(address.record)), database}:
        with suppress(SignalError):
            found += listed_paths(folder, offline=True)[1]
    paths = sorted(dict.fromkeys(found))
    first = (
        max(0, paths.index(address.path) - _MOST_LISTED // 2) if len(paths) > _MOST_LISTED else 0
    )
    prefix = str(replace(address, path=""))
    return {prefix + path: path for path in paths[first : first + _MOST_LISTED]}


def _draw_credit(address: Address) -> None:
    database = catalogue_entry(address.database)
    with st.popover("Source, citation", width="stretch"):
        title = markdown_text(f"{database.title}, version {address.version}")
        st.markdown(f"[{title}]({address.page}) on PhysioNet. {markdown_text(database.summary)}")
        for line in (
            database.licence or "That page states its licence and what to cite.",
            database.citation,
            physionet.PHYSIONET_CITATION,
        ):
            if line:
                st.markdown(markdown_text(line))
