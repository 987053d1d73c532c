"""The databases on offer, with their licences and citations, from data/catalogue.toml."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass

from sortedl1.runtime.paths import DATA

PAPER_RECORD = "ptbdb/patient001/s0010_re"
PHYSIONET_CITATION = (
    "Pollard T, Moody BE, Lehman L, et al. PhysioNet as a global platform for biomedical "
    "research. Nature Health, 2026. doi:10.1038/s44360-026-00096-z."
)
FIRST_VERSION = "1.0.0"


@dataclass(frozen=True)
class Database:
    """A PhysioNet database. The defaults are what is assumed of one outside the catalogue.

    Attributes
    ----------
    example
        The path of the record to open first.
    annotators
        The suffixes of the files that mark beats, in order of preference.
    without_signals
        Records that are listed but hold only annotations.

    Examples
    --------
    >>> DATABASES["ptb-xl"].version
    '1.0.3'
    """

    title: str
    version: str = FIRST_VERSION
    summary: str = ""
    example: str = ""
    annotators: Sequence[str] = ("atr", "qrs")
    without_signals: Sequence[str] = ()
    licence: str = ""
    citation: str = ""


DATABASES = {
    name: Database(**fields)
    for name, fields in tomllib.loads((DATA / "catalogue.toml").read_text("utf-8")).items()
}


def catalogue_entry(name: str) -> Database:
    """Return the catalogue's entry for a database, or what is assumed of any other."""
    return DATABASES.get(name) or Database(title=name)
