"""What a visitor types or pastes, reduced to allow-listed names within PhysioNet's files tree.

Nothing else of the text is used: a pasted URL is never fetched, it only names a record.
"""

import re
from dataclasses import dataclass
from urllib.parse import parse_qs, unquote, urlsplit

from sortedl1.signals.physionet.catalogue import PAPER_RECORD, describe
from sortedl1.signals.physionet.mirror import mirror_url
from sortedl1.signals.recording import SignalError

_NAME = r"[A-Za-z0-9][-\w]{0,99}"
_VERSION = r"\d{1,4}(?:\.\d{1,4}){1,2}"
_FOLDER = rf"{_NAME}(?:\.[-\w]{{1,20}}){{0,3}}/"
# A path that began like a version would be read back as one.
_PATH = re.compile(rf"(?!{_VERSION}/)(?:{_FOLDER}){{0,8}}(?:{_NAME})?", re.ASCII)
_SUFFIX = re.compile(r"\.[A-Za-z][-\w]{0,11}$", re.ASCII)
_HOSTS = ("physionet.org", "www.physionet.org", "archive.physionet.org")
_TREE = re.compile(r"/?(?:content|files|static/published-projects|physiobank/database)/")
_LONGEST = 500


def is_record_path(path: str) -> bool:
    """Whether `path` may name a record, or with a final slash a folder, within a database."""
    return _PATH.fullmatch(path) is not None


@dataclass(frozen=True)
class Address:
    """A record of a database or, where `path` is empty or ends in a slash, a folder of records."""

    database: str
    version: str
    path: str = ""

    def __post_init__(self) -> None:
        if not (
            re.fullmatch(_NAME, self.database, re.ASCII)
            and re.fullmatch(_VERSION, self.version, re.ASCII)
            and is_record_path(self.path)
        ):
            raise _refusal("Names may hold only letters, digits, '-' and '_'.")

    def __str__(self) -> str:
        usual = self.version == describe(self.database).version
        return f"{self.database}/{self.path}" if usual else f"{self.root}/{self.path}"

    @property
    def root(self) -> str:
        """The database's folder in the files tree."""
        return f"{self.database}/{self.version}"

    @property
    def folder(self) -> str:
        """The record's folder in the files tree."""
        return f"{self.root}/{self.path}".rpartition("/")[0]

    @property
    def record(self) -> str:
        """The record's own name; empty for a folder."""
        return self.path.rpartition("/")[2]

    @property
    def page(self) -> str:
        """The database's page, which states its licence and citation."""
        return f"https://physionet.org/content/{self.root}/"


def parse_address(text: str) -> Address:
    """Read `database/[version/]record`, or the URL of a PhysioNet page or file."""
    if not isinstance(text, str) or not (text := text.strip().strip("<>\"'")):
        raise _refusal("No record is named.")
    if len(text) > _LONGEST:
        raise _refusal("That is too long to be a record's name.")
    database, _, path = _within_tree(text).partition("/")
    database = database.lower()
    version, _, below = path.partition("/")
    if re.fullmatch(_VERSION, version):
        path = below
    else:
        version = describe(database).version
    if path.rpartition("/")[2] == "RECORDS":
        path = path.removesuffix("RECORDS")
    return Address(database, version, _SUFFIX.sub("", path))


def _within_tree(text: str) -> str:
    mirror = f"{mirror_url()}/"
    if text.startswith(mirror):
        return unquote(re.split("[?#]", text.removeprefix(mirror))[0])
    if text.partition("/")[0].lower() in _HOSTS:
        text = f"https://{text}"
    if "://" not in text:
        return text
    elsewhere = _refusal("Only addresses at physionet.org are understood.")
    try:
        url = urlsplit(text)
    except ValueError:
        raise elsewhere from None
    if url.scheme not in ("http", "https") or url.netloc.lower() not in _HOSTS:
        raise elsewhere
    query = parse_qs(url.query)
    if url.path.startswith("/lightwave") and "db" in query:
        return f"{query['db'][0]}/{query.get('record', [''])[0]}"
    if tree := _TREE.match(url.path):
        return unquote(url.path[tree.end() :])
    raise _refusal("That PhysioNet page does not belong to a database.")


def _refusal(cause: str) -> SignalError:
    return SignalError(f"{cause} Give a record as in {PAPER_RECORD}, or paste its PhysioNet URL.")
