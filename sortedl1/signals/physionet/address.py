"""What a visitor types or pastes, reduced to allow-listed names within PhysioNet's files tree.

Nothing else of the text is used: a pasted URL is never fetched, it only names a record.
"""

import re
from dataclasses import dataclass, field
from urllib.parse import parse_qs, unquote, urlsplit

from sortedl1.signals.physionet.catalogue import (
    DATABASES,
    FIRST_VERSION,
    PAPER_RECORD,
    catalogue_entry,
)
from sortedl1.signals.physionet.mirror import mirror_url
from sortedl1.signals.recording import SignalError

VERSION = r"\d{1,4}(?:\.\d{1,4}){1,2}"
EDF_SUFFIXES = (".edf", ".bdf", ".rec", ".EDF")
_DATABASE = r"[A-Za-z0-9][-\w]{0,99}"
# No part of a name is empty or ends in a dot or a space, which Windows would drop.
_NAME = r"[A-Za-z0-9][-+\w]{0,99}(?:(?:[. ]| ?\()[-+\w]{1,99}\)?){0,5}"
# A path that began like a version would be read back as one.
_PATH = re.compile(rf"(?!{VERSION}(?:/|$))(?:{_NAME}/){{0,8}}(?:{_NAME})?", re.ASCII)
_SUFFIX = re.compile(r"\.[A-Za-z][-\w]{0,11}$", re.ASCII)
_SITE = re.compile(r"(?:www\.|archive\.)?physionet\.org", re.IGNORECASE)
_TREE = re.compile(r"/?(?:content|files|static/published-projects|physiobank/database)/")
_S3 = r"s3(?:[-.][a-z]{2}-[a-z]+-\d)?\.amazonaws\.com"
_BUCKET = re.compile(
    rf"(?:s3://physionet-open|(?:https?://)?(?:physionet-open\.{_S3}|{_S3}/physionet-open))/",
    re.IGNORECASE,
)
_MAX_LENGTH = 500


def is_record_path(path: str) -> bool:
    """Whether `path` may name a record, or with a final slash a folder, within a database."""
    return _PATH.fullmatch(path) is not None


@dataclass(frozen=True)
class Address:
    """A record of a database or, where `path` is empty or ends in a slash, a folder of records.

    `str` leaves out a version that is implied; `exact` never does.

    Attributes
    ----------
    assumed
        No version was named, so opening the record may choose another than `version`.

    Examples
    --------
    >>> address = Address("mitdb", "1.0.0", "100")
    >>> str(address), address.exact
    ('mitdb/100', 'mitdb/1.0.0/100')
    """

    database: str
    version: str
    path: str = ""
    assumed: bool = field(default=False, compare=False, kw_only=True)

    def __post_init__(self) -> None:
        if not (
            re.fullmatch(_DATABASE, self.database, re.ASCII)
            and re.fullmatch(VERSION, self.version, re.ASCII)
            and is_record_path(self.path)
        ):
            raise _address_error(
                "A name may hold only letters, digits and, inside it, - _ + . ( )."
            )

    def __str__(self) -> str:
        # A version that was named stays, unless it is the only one that the database has.
        only = self.database in DATABASES and self.version == FIRST_VERSION
        short = self.version == catalogue_entry(self.database).version and (self.assumed or only)
        return f"{self.database}/{self.path}" if short else self.exact

    @property
    def exact(self) -> str:
        """The address with its version."""
        return f"{self.root}/{self.path}"

    @property
    def is_edf(self) -> bool:
        """Whether the record is one EDF file, and has no WFDB header."""
        return self.path.endswith(EDF_SUFFIXES)

    @property
    def first_file(self) -> str:
        """The path, within the database, of the file that describes the record."""
        return self.path if self.is_edf else f"{self.path}.hea"

    @property
    def root(self) -> str:
        """The database's folder in the files tree."""
        return f"{self.database}/{self.version}"

    @property
    def folder(self) -> str:
        """The record's folder in the files tree."""
        return self.exact.rpartition("/")[0]

    @property
    def record(self) -> str:
        """The record's own name; empty for a folder."""
        return self.path.rpartition("/")[2]

    @property
    def page(self) -> str:
        """The database's page, which states its licence and citation."""
        return f"https://physionet.org/content/{self.root}/"


def parse_address(text: str) -> Address:
    """Read a record's address. No request is made.

    Parameters
    ----------
    text
        `database/[version/]record`, or the URL of a page or file at physionet.org, in PhysioNet's
        bucket, or on the mirror.

    Examples
    --------
    >>> parse_address("s3://physionet-open/mitdb/1.0.0/100.dat").exact
    'mitdb/1.0.0/100'
    """
    if not isinstance(text, str) or not (text := text.strip().strip("<>\"'")):
        raise _address_error("No record is named.")
    if len(text) > _MAX_LENGTH:
        raise _address_error("That is too long to be a record's name.")
    database, _, path = _path_in_files_tree(text).partition("/")
    database = database.lower()
    version, _, below = path.partition("/")
    if assumed := not re.fullmatch(VERSION, version):
        version = catalogue_entry(database).version
    else:
        path = below
    if path.rpartition("/")[2] == "RECORDS":
        path = path.removesuffix("RECORDS")
    while not path.endswith(EDF_SUFFIXES) and _SUFFIX.search(path):
        path = _SUFFIX.sub("", path)
    return Address(database, version, path, assumed=assumed)


def is_url(text: str) -> bool:
    """Whether `text` is meant as a URL, with or without its scheme, rather than as a path."""
    host = text.partition("/")[0]
    return bool(re.match("(?i)https?://", text) or _SITE.fullmatch(host) or _BUCKET.match(text))


def _path_in_files_tree(text: str) -> str:
    if prefix := re.match(re.escape(f"{mirror_url()}/"), text) or _BUCKET.match(text):
        return unquote(re.split("[?#]", text[prefix.end() :])[0])
    if _SITE.fullmatch(text.partition("/")[0]):
        text = f"https://{text}"
    if "://" not in text:
        return text
    wrong_host = _address_error("Only addresses at physionet.org or in its bucket are understood.")
    try:
        url = urlsplit(text)
    except ValueError:
        raise wrong_host from None
    if url.scheme not in ("http", "https") or not _SITE.fullmatch(url.netloc):
        raise wrong_host
    query = parse_qs(url.query)
    if url.path.startswith("/lightwave") and "db" in query:
        return f"{query['db'][0]}/{query.get('record', [''])[0]}"
    if prefix := _TREE.match(url.path):
        return unquote(url.path[prefix.end() :])
    raise _address_error("That PhysioNet page does not belong to a database.")


def _address_error(cause: str) -> SignalError:
    return SignalError(f"{cause} Give a record as in {PAPER_RECORD}, or paste its PhysioNet URL.")
