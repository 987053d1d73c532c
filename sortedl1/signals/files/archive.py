"""Zip and gzip files, unpacked in memory and within the limits."""

import gzip
import io
import re
import zipfile

from sortedl1.signals.files import input_files
from sortedl1.signals.files.input_files import MAX_MEMBERS, Upload, check_unpacked_size, parsed_as
from sortedl1.signals.recording import SignalError

ZIP_MAGIC = (b"PK\x03\x04", b"PK\x05\x06")
GZIP_MAGIC = b"\x1f\x8b"


def open_zip(data: bytes) -> zipfile.ZipFile:
    """Open a zip whose names and sizes are safe; nothing is unpacked yet."""
    with parsed_as("zip file"):
        archive = zipfile.ZipFile(io.BytesIO(data))
    entries = archive.infolist()
    if len(entries) > MAX_MEMBERS:
        raise SignalError(
            f"The zip holds over {MAX_MEMBERS:,} files; zip only the ones that you need."
        )
    for entry in entries:
        parts = re.split(r"[/\\]", entry.filename)
        if ".." in parts or parts[0] == "" or re.fullmatch(r"[A-Za-z]:", parts[0]):
            raise SignalError(
                "The zip holds a name that leaves its folder. Zip the files again from within "
                "the folder that holds them."
            )
        if entry.flag_bits & 1:
            raise SignalError("The zip is protected by a password; unpack it first.")
        # Only these two are unpacked piece by piece, so that a false size cannot fill memory.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise SignalError("The zip uses an uncommon compression method; unpack it first.")
    check_unpacked_size(sum(entry.file_size for entry in entries))
    return archive


def zip_kind(archive: zipfile.ZipFile) -> str:
    """Tell the formats that are zips inside: "xlsx", "npz", "office", or a plain "zip"."""
    names = archive.namelist()
    if "[Content_Types].xml" in names or "mimetype" in names:
        return "xlsx" if any(re.fullmatch(r"xl/workbook\d*\.xml", n) for n in names) else "office"
    return "npz" if names and all(name.endswith(".npy") for name in names) else "zip"


def unpack(archive: zipfile.ZipFile) -> list[Upload]:
    """Return the files of a zip, without those that an operating system adds."""
    members = []
    with parsed_as("zip file"):
        for entry in archive.infolist():
            name = entry.filename.replace("\\", "/")
            last = name.rpartition("/")[2]
            if last and not last.startswith(".") and last not in ("Thumbs.db", "desktop.ini"):
                with archive.open(entry) as stream:
                    members.append(Upload(name, stream.read(entry.file_size + 1)))
    return members


def gunzip(data: bytes) -> bytes:
    """Return the content of a gzip file."""
    with parsed_as("gzip file"), gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
        unpacked = stream.read(input_files.MAX_UNPACKED_BYTES + 1)
    check_unpacked_size(len(unpacked))
    return unpacked
