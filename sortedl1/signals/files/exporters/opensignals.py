"""The text files of OpenSignals, for BITalino and biosignalsplux.

A line of JSON describes each device. The columns of several devices stand side by side, and the
last columns of each are its analogue inputs. Their values are the converter's counts.
"""

import json
import re
from dataclasses import replace
from typing import Any

from sortedl1.signals.files.in_memory import FileContents
from sortedl1.signals.files.options import ReadOptions
from sortedl1.signals.files.text.heading import Heading, read_heading
from sortedl1.signals.files.text.layout import Layout
from sortedl1.signals.files.text.table import read_table


def _devices(top: bytes) -> list[dict[str, Any]]:
    found = re.search(rb'(?im)^# *(\{.*"column".*\})', top[:30_000])
    try:
        devices = json.loads(found[1]).values() if found else []
        devices = [{key.lower(): value for key, value in device.items()} for device in devices]
        if all(isinstance(device["column"], list) for device in devices):
            return sorted(devices, key=lambda device: int(device.get("position", 0)))
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError, OverflowError):
        pass
    return []


def recognises_text(top: bytes) -> bool:
    """Recognise the file by its description of the devices."""
    return bool(_devices(top))


def read_text(text: bytes, options: ReadOptions) -> FileContents:
    """Read the table. An input can also be chosen by its sensor's name, such as ECG."""
    titles, sensors = [], []
    for number, device in enumerate(_devices(text), 1):
        columns = [str(name) for name in device["column"]]
        own = device.get("sensor")
        own = [str(name) for name in own][: len(columns)] if isinstance(own, list) else []
        titles += [name if number == 1 else f"{name} (device {number})" for name in columns]
        sensors += [""] * (len(columns) - len(own)) + own

    def heading_of(layout: Layout) -> Heading:
        return replace(read_heading(layout), titles=tuple(titles), aliases=tuple(sensors))

    return read_table(text, options, heading_of)
