"""LabVIEW's measurement files, in the layouts that Write To Measurement File gives."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sortedl1.signals import AmbiguousFileError, SignalError


def file_header(x_columns):
    return [
        "LabVIEW Measurement\t",
        "Writer_Version\t2",
        "Separator\tTab",
        "Decimal_Separator\t.",
        f"X_Columns\t{x_columns}",
        "Operator\tJane Roe",
        "***End_of_Header***\t",
    ]


def segment(x_columns, channels, x0=0.0, clock=0.0, more=()):
    """`channels` maps each name to its unit, interval and values."""
    gap = "\t\t" if x_columns == "Multi" else "\t"
    units, steps, values = zip(*channels.values(), strict=True)
    fields = {
        "Samples": map(len, values),
        "Date": ["2020/01/01"] * len(units),
        "Time": [f"10:00:{clock:09.6f}"] * len(units),
        "Y_Unit_Label": units,
        "X_Dimension": ["Time"] * len(units),
        "X0": [f"{x0:.16E}"] * len(units),
        "Delta_X": [f"{step:.6f}" for step in steps],
    }
    lines = ["\t", f"Channels\t{len(units)}"]
    lines += [f"{key}\t{gap.join(map(str, row))}\t" for key, row in fields.items()]
    names = ("\tX_Value\t" if x_columns == "Multi" else "\t").join(channels)
    lines += [*more, "***End_of_Header***\t\t", f"X_Value\t{names}\tComment"]
    for i in range(max(map(len, values))):
        row = []
        for step, own in zip(steps, values, strict=True):
            if x_columns == "Multi" or not row:
                row.append(f"{x0 + i * step:.6f}" if x_columns != "No" and i < len(own) else "")
            row.append(f"{own[i]:.6f}" if i < len(own) else "")
        lines.append("\t".join(row) + ("\tlead moved" if i == 7 else ""))
    return lines


LAYOUTS = pytest.mark.parametrize("x_columns", ["No", "One", "Multi"])


@LAYOUTS
@pytest.mark.parametrize("marks", ["\t.", "\t,", ",.", ";,"])
def test_each_channel_has_its_own_unit(open_text, wave, x_columns, marks):
    channels = {
        "Ramp": ("g", 1 / 2048, np.arange(600.0)),
        "a": ("Volts", 1 / 2048, wave / 1000),
        "Untitled": ("", 1, []),
        "b": ("mV", 1 / 2048, wave),
        "c": ("µV", 1 / 2048, wave * 1000),
    }
    text = "\n".join(file_header(x_columns) + segment(x_columns, channels))
    recording = open_text(text.translate(str.maketrans("\t.", marks)) + "\n")
    found = [(c.name, c.fs, c.units) for c in recording.channels]
    assert found == [("Ramp", 2048, "g"), *((name, 2048, "mV") for name in "abc")]
    for name in "abc":
        assert_allclose(recording.read(name).samples, wave, atol=1e-9)
    assert "Roe" not in repr(recording.notes)


@LAYOUTS
def test_each_channel_has_its_own_rate(open_text, wave, x_columns):
    channels = {"a": ("mV", 0.001, wave), "b": ("mV", 0.004, wave[:150])}
    recording = open_text(file_header(x_columns) + segment(x_columns, channels))
    assert [(c.length, c.fs) for c in recording.channels] == [(600, 1000), (150, 250)]


@LAYOUTS
@pytest.mark.parametrize("advancing", ["x0", "clock"])
@pytest.mark.parametrize("size", [5, 200])
def test_segments_that_follow_one_another_are_joined(open_text, wave, x_columns, advancing, size):
    lines = file_header(x_columns)
    for start in range(0, 600, size):
        part = ("mV", 0.002, wave[start : start + size])
        lines += segment(x_columns, {"a": part, "b": part}, **{advancing: start * 0.002})
    recording = open_text(lines)
    assert [(c.name, c.fs) for c in recording.channels] == [("a", 500), ("b", 500)]
    assert_allclose(recording.read("b").samples, wave)


@LAYOUTS
@pytest.mark.parametrize(("unit", "factor", "clock"), [("mV", 1, 30), ("Volts", 1e-3, 0.6)])
def test_other_segments_are_kept_apart(open_text, wave, x_columns, unit, factor, clock):
    lines = file_header(x_columns) + segment(x_columns, {"a": ("mV", 0.002, wave[:300])})
    lines += segment(x_columns, {"a": (unit, 0.002, wave[300:] * factor)}, clock=clock)
    recording = open_text(lines)
    assert_allclose(recording.read("a").samples, wave[:300])
    assert_allclose(recording.read("a (block 2)").samples, wave[300:])
    assert_allclose(open_text(lines, first_line=len(lines) - 9).read().samples, wave[-10:])


@LAYOUTS
@pytest.mark.parametrize(("label", "fs"), [("ms", 250), ("Zeit (µs)", 250_000), ("Hz", None)])
def test_the_unit_of_the_interval(open_text, wave, x_columns, label, fs):
    lines = segment(x_columns, {"a": ("mV", 4, wave)}, more=[f"X_Unit_Label\t{label}\t"])
    assert [c.fs for c in open_text(file_header(x_columns) + lines).channels] == [fs]


def test_it_asks_when_name_and_label_disagree(open_text, wave):
    lines = file_header("No") + segment("No", {"ECG (mV)": ("Volts", 0.001, wave)})
    with pytest.raises(AmbiguousFileError, match="in mV by its name, but in V by Y_Unit_Label"):
        open_text(lines)
    assert_allclose(open_text(lines, units="mV").read().samples, wave)


def test_an_error_names_the_line_of_the_file(open_text, wave):
    lines = file_header("No") + segment("No", {"a": ("mV", 0.001, wave)})
    lines += segment("No", {"a": ("mV", 0.001, wave)}, x0=0.6)
    lines[999] = "\t1x"
    with pytest.raises(SignalError, match="Line 1,000, column 2 is not a number"):
        open_text(lines)
