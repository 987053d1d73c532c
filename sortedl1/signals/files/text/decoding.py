"""From the bytes of a text file to UTF-8."""

import codecs
import re

from sortedl1.signals.files.input_files import UnknownFormatError
from sortedl1.signals.recording import SignalError

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# A table is nearly all digits, too little text for statistics to tell code pages apart. What
# matters is that the unit comes out right, so the page is the one that gives most known words.
_CODE_PAGES = ("cp1252", "cp850", "cp1251", "cp1253", "cp932", "gb18030", "cp949", "cp950")
_MOSTLY_UTF8 = "utf-8-sig"
_KNOWN_WORDS = re.compile(
    r"(?<![^\W\d_])[µμ][vs]|мк?в\b|время|экг|гц\b|герц|时间|時間|心电|心電|시간"
    r"|[单単單]位|단위|赫[兹茲]|ヘルツ|헤르츠",
    re.I,
)
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_BYTES_CHECKED = 65536


def to_utf8(data: bytes, encoding: str | None) -> tuple[bytes, str]:
    """Return the text as UTF-8 with LF or CRLF between its lines, and its encoding."""
    encoding = encoding or _wide_encoding(data)
    if encoding is None:
        _refuse_binary(data)
        encoding = "utf-8" if data.isascii() or _is_utf8(data) else _code_page(data)
        if encoding == _MOSTLY_UTF8:
            data, encoding = data.decode(errors="replace").encode(), "utf-8"
    elif encoding == "utf-8" and not _is_utf8(data):
        raise SignalError("The text is not valid utf-8; set encoding to another, or leave it out.")
    if encoding != "utf-8":
        try:
            data = data.decode(
                encoding, "replace" if encoding in _CODE_PAGES else "strict"
            ).encode()
        except ValueError as error:
            raise SignalError(
                f"The text is not valid {encoding}: it is cut off, or needs another encoding."
            ) from error
    _refuse_binary(data)
    while data.startswith(codecs.BOM_UTF8):
        data = data[3:]
    if any(
        re.search(rb"\r[^\n]", part) for part in (data[:_BYTES_CHECKED], data[-_BYTES_CHECKED:])
    ):
        data = plain_line_ends(data)
    return data.rstrip(b"\x00\x1a"), encoding


def plain_line_ends(data: bytes) -> bytes:
    """Return the text with no carriage returns; Python's csv module on Windows doubles them."""
    return data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _refuse_binary(data: bytes) -> None:
    sample = data[:_BYTES_CHECKED].rstrip(b"\x00")
    if len(_CONTROL.findall(sample)) > 0.005 * len(sample) or data[:1] == b"\x00":
        raise UnknownFormatError("The file holds binary data of no known signal format.")


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    sample = data[:4096]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) > 0.4 * len(sample) and min(even, odd) < 0.02 * len(sample):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _is_utf8(data: bytes) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(data), 1 << 20):
            decoder.decode(data[start : start + (1 << 20)])
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return True


def _code_page(data: bytes) -> str:
    def known_words(page: str) -> int:
        return len(_KNOWN_WORDS.findall(data[:_BYTES_CHECKED].decode(page, "replace")))

    # A stray byte in UTF-8 text must not garble its other letters.
    return _MOSTLY_UTF8 if known_words(_MOSTLY_UTF8) else max(_CODE_PAGES, key=known_words)
