"""The sample exports read as `expected.json` says, however they are saved again."""

import codecs
import json
import re
from pathlib import Path

import numpy as np
import pytest

from sortedl1 import open_recording, read_signal
from sortedl1.signals import Upload
from sortedl1.signals.files.default_channel import likely_channel

EXPECTED = json.loads((Path(__file__).parent / "inputs" / "expected.json").read_text())
INSTRUMENTS = json.loads((Path(__file__).parent / "inputs/instruments/expected.json").read_text())
EXPECTED |= {f"instruments/{name}": expected for name, expected in INSTRUMENTS.items()}
TEXTS = [name for name in EXPECTED if name.endswith((".csv", ".txt", ".lvm"))]


def check(signal, expected):
    assert signal.samples.dtype == np.float64
    assert signal.samples.size == expected["length"]
    tolerance = expected.get("fs_tolerance", 1e-3)
    assert signal.fs == (expected["fs"] and pytest.approx(expected["fs"], rel=tolerance))
    assert np.isnan(signal.samples).sum() == expected.get("gaps", 0)
    assert signal.units == expected["units"]
    found = [
        *signal.samples[: len(expected["first"])],
        np.nanmax(signal.samples),
        np.nansum(signal.samples),
    ]
    assert found == pytest.approx([*expected["first"], expected["max"], expected["sum"]], abs=1e-3)


@pytest.mark.parametrize("name", EXPECTED)
def test_reads_as_expected(inputs, name):
    check(read_signal(inputs / name, EXPECTED[name]["channel"]), EXPECTED[name])


SAVED = {
    "bom": lambda text: codecs.BOM_UTF8 + text.encode(),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows": lambda text: text.encode("cp1252"),
    "dos": lambda text: text.encode("cp850") + b"\x1a",
    "japanese": lambda text: text.replace("µ", "μ").encode("cp932", "replace"),
    "a stray byte": lambda text: b"Caf\xe9\x00\n" + text.encode(),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "doubled cr": lambda text: text.replace("\n", "\r\r\n").encode(),
    "double spacing": lambda text: text.replace("\n", "\n\n").encode(),
    "no last line end": lambda text: text.rstrip("\n").encode(),
    "title": lambda text: f"Export of 3 May 2021, ward 7\n\n{text}".encode(),
    "blank rows around": lambda text: f"\n\n{text}\n\n\n".encode(),
    "footer": lambda text: f"{text}\nEnd of export: 1100 rows\n".encode(),
    "upper case": lambda text: text.upper().encode(),
    "lower case": lambda text: text.lower().encode(),
    "trailing spaces": lambda text: text.replace("\n", " \n").encode(),
    "typeset minus": lambda text: re.sub(r"(?<![\w-])-(?=\d)", "−", text).encode(),
}


@pytest.mark.parametrize("way", SAVED)
@pytest.mark.parametrize("name", TEXTS)
def test_saved_another_way(inputs, name, way):
    text = (inputs / name).read_text("cp1252" if name == "spreadsheet_de.csv" else "utf-8")
    if "_zh_" in name and way in ("windows", "dos", "japanese"):
        upload = Upload(name, text.replace("µ", "μ").encode("gb18030"))
    else:
        upload = Upload(name, SAVED[way](text))
    check(read_signal(upload, EXPECTED[name]["channel"]), EXPECTED[name])


@pytest.mark.parametrize("name", ["physionet_export.csv", "adc_counts.csv", "one_column.txt"])
def test_semicolons_with_decimal_commas(inputs, name):
    text = (inputs / name).read_text().replace(",", ";").replace(".", ",")
    check(read_signal(Upload(name, text.encode())), EXPECTED[name])


@pytest.mark.parametrize("name", ["watch_en.csv", "watch_de.csv"])
def test_personal_fields_are_not_shown(inputs, name):
    recording = open_recording(inputs / name)
    shown = repr((recording.notes, recording.channels, recording.detected))
    assert not re.search("Example|Beispiel|1970|Sinus|Watch6", shown)


DEVICES = json.loads((Path(__file__).parent / "inputs" / "devices" / "expected.json").read_text())


@pytest.mark.filterwarnings("ignore::sortedl1.signals.recording.SignalWarning")
@pytest.mark.parametrize("name", DEVICES)
def test_device_exports(inputs, name):
    expected, recording = DEVICES[name], open_recording(inputs / "devices" / name)
    check(recording.read(expected["channel"]), expected)
    if "default_channel" in expected:
        assert likely_channel(recording) == recording.index(expected["default_channel"])


@pytest.mark.parametrize(
    "way", ["utf-16", "crlf", "upper case", "trailing spaces", "blank rows around"]
)
@pytest.mark.parametrize("name", [name for name in DEVICES if name.endswith((".csv", ".txt"))])
def test_device_exports_saved_another_way(inputs, name, way):
    upload = Upload(name, SAVED[way]((inputs / "devices" / name).read_text()))
    check(read_signal(upload, DEVICES[name]["channel"]), DEVICES[name])
