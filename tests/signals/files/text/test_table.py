"""Tables as devices, programs and people write them, and the ways they could be misread."""

import io

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sortedl1.signals import AmbiguousFileError, SignalError, Upload, open_recording, read_signal
from sortedl1.signals.files.text import fast_path


def comma(value, digits=3):
    return f"{value:.{digits}f}".replace(".", ",")


def clock(i):
    return f"{i * 4 // 1000:02d}.{i * 4 % 1000:03d}"


# Each layout: the lines above, how row i with value v is written, then the name, rate and unit.
LAYOUTS = {
    "no heading": ("", lambda i, v: f"{i / 250},{v}", "Column 2", 250, ""),
    "unit after a slash": ("t/s\tU/mV", lambda i, v: f"{i / 250}\t{v}", "U", 250, "mV"),
    "unit as a suffix": ("time_ms,ecg_uv", lambda i, v: f"{i * 4},{v * 1e3:.0f}", "ecg", 250, "mV"),
    "volts": ("Time (us),Ch 1 (V)", lambda i, v: f"{i * 4000},{v / 1e3:e}", "Ch 1", 250, "mV"),
    "chest lead": ("Time (s),Lead V", lambda i, v: f"{i / 250},{v}", "Lead V", 250, ""),
    "time last": ("ecg,timestamp", lambda i, v: f"{v},{1700000000000 + 4 * i}", "ecg", 250, ""),
    "epoch seconds": ("ts,value", lambda i, v: f"{1.7e9 + i / 250:.3f},{v}", "value", 250, ""),
    "unitless time": ("time,ecg", lambda i, v: f"{4 * i},{v}", "ecg", None, ""),
    "savetxt": ("# time ecg", lambda i, v: f"{i / 250:.18e} {v:.18e}", "ecg", 250, ""),
    "aligned": (
        "  Time (s)   ECG (mV)",
        lambda i, v: f"{i / 250:10.3f}{v:10.3f}",
        "ECG",
        250,
        "mV",
    ),
    "rdsamp": (
        "   Elapsed time\t   MLII\n      (seconds)\t   (mV)",
        lambda i, v: f"{i / 250:15.3f}\t{v:7.3f}",
        *("MLII", 250, "mV"),
    ),
    "bracketed dates": (
        "'Time and date','II'\n'hh:mm:ss.mmm dd/mm/yyyy','mV'",
        lambda i, v: f"'[10:00:{clock(i)} 01/02/2020]',{v}",
        *("II", 250, "mV"),
    ),
    "iso with zone": ("at,x", lambda i, v: f"2020-01-01 10:00:{clock(i)}+01:00,{v}", "x", 250, ""),
    "date and time": (
        "Datum;Uhrzeit;EKG",
        lambda i, v: f"01.02.2020;10:00:{clock(i).replace('.', ',')};{comma(v)}",
        *("EKG", 250, ""),
    ),
    "twelve hours": ("Time,ECG", lambda i, v: f"1/2/2020 1:00:{clock(i)} PM,{v}", "ECG", 250, ""),
    "serial monitor": ("", lambda i, v: f"10:00:{clock(i)} -> {v}", "Column 3", 250, ""),
    "all quoted": (
        '"t [s]","ecg"',
        lambda i, v: f'"{comma(i / 250)}","{comma(v)}"',
        "ecg",
        250,
        "",
    ),
    "padded": (
        "Sample Index, EXG 0, Note",
        lambda i, v: f"{i % 256}.0, {v}, ok",
        "EXG 0",
        None,
        "",
    ),
    "rule under the heading": ("n,ecg\n-,-", lambda i, v: f"{i},{v}", "ecg", None, ""),
    "x and y": ("x,y", lambda i, v: f"{i / 250},{v}", "y", 250, ""),
    "only units": ("Seconds,Millivolts", lambda i, v: f"{i / 250},{v}", "Millivolts", 250, "mV"),
    "units in the cells": ("Time,ECG", lambda i, v: f"{i / 250:g} sec,{v}", "ECG", 250, ""),
    "durations": ("time,ECG", lambda i, v: f"0 days 00:00:{clock(i)},{v}", "ECG", 250, ""),
    "row count": ("sec\tCH1\t\n\t600\t", lambda i, v: f"{i / 250}\t{v}\t", "CH1", 250, ""),
    "count first": ("600", lambda i, v: v, "Column 1", None, ""),
    "spaced rate": ("Takt: 2 500 Hz", lambda i, v: v, "Column 1", 2500, ""),
    "keyed rows": (
        "ChannelTitle=\tECG\tResp\nRange=\t2 mV\t10 V\nUnitName=\tmV\tV",
        lambda i, v: f"{i / 250}\t{v}\t0.5",
        *("ECG", 250, "mV"),
    ),
    "a heart's rate": ("Rate: 72", lambda i, v: v, "Column 1", None, ""),
    "saved twice by pandas": ("Unnamed: 0,0", lambda i, v: f"{i},{v}", "0", None, ""),
    "bars": ("t (s) | ECG", lambda i, v: f"{i / 250} | {v}", "ECG", 250, ""),
    "final separator": ("t (s);ECG;", lambda i, v: f"{i / 250};{v};", "ECG", 250, ""),
    "final separator in rows": ("t (s),ECG", lambda i, v: f"{i / 250},{v},", "ECG", 250, ""),
    "rare marker": (
        "t (s),ECG,Event",
        lambda i, v: f"{i / 250},{v}" + ",beat" * (i % 90 == 5),
        *("ECG", 250, ""),
    ),
    "identifier": ("patient_id,t (s),ecg", lambda i, v: f"4711,{i / 250},{v}", "ecg", 250, ""),
    "settings above": (
        "Points,Channels\n600,1\nTime (s),CH1",
        lambda i, v: f"{i / 250},{v}",
        *("CH1", 250, ""),
    ),
    "padded title": ("Trial 3;;\n;;\nn;I;II", lambda i, v: f"{i};{comma(v)};0", "I", None, ""),
    "three heading rows": (
        '"sep=\t"\nTimestamp\tECG_LA-RA\t\nCAL\tCAL\t\nms\tmV\t',
        lambda i, v: f"{i * 4}\t{v}\t",
        *("ECG_LA-RA", 250, "mV"),
    ),
    "interval": ("Interval=\t0.004 s\nRange=\t10.000 V", lambda i, v: v, "Column 1", 250, ""),
    "per sample": ("4 msec/sample\n1 channels\nECG (mV)", lambda i, v: v, "ECG", 250, "mV"),
    "rate among others": (
        "%Notch filter = 50 Hz\n%Heart rate = 72 bpm\n%Sample Rate = 0.25 kHz",
        lambda i, v: v,
        *("Column 1", 250, ""),
    ),
    "rate with its unit first": (
        "# Sampling Rate (Hz):= 250.00",
        lambda i, v: v,
        "Column 1",
        250,
        "",
    ),
    "french watch": (
        "Nom,Dupont\nFréquence d’échantillonnage,250 hertz\n\nUnité,µV\n",
        lambda i, v: comma(v * 1e3),
        *("Column 1", 250, "mV"),
    ),
    "thousands": ("t (s);U (nV)", lambda i, v: f"{i / 250};{v * 1e6:,.1f}", "U", 250, "mV"),
    "spaced thousands": (
        "t (s);U (nV)",
        lambda i, v: f"{i / 250};{v * 1e6:,.1f}".replace(",", "\u202f").replace(".", ","),
        *("U", 250, "mV"),
    ),
    "german thousands": (
        "t (s);U (µV)",
        lambda i, v: f"{comma(i / 250)};" + f"{v * 1e3:,.0f}".replace(",", "."),
        *("U", 250, "mV"),
    ),
    "listed names": (
        "# Labels:= ECG\tResp\n# Units:= mV\tV",
        lambda i, v: f"{v}\t0.5",
        "ECG",
        None,
        "mV",
    ),
    "listed without the time": (
        "Channels: II, V5",
        lambda i, v: f"{i / 250},{v},0.5",
        "II",
        250,
        "",
    ),
    "listed in json": ('# {"columns": ["t", "II"]}', lambda i, v: f"{i / 250},{v}", "II", 250, ""),
    "r with tabs": ('"I"\t"II"', lambda i, v: f'"{i + 1}"\t{v}\t0.5', "I", None, ""),
    "a last column with no name": ("I II", lambda i, v: f"{v} 0.5 1", "I", None, ""),
    "interval as a unit": (
        "'sample #','II'\n'(4 ms)','(mV)'",
        lambda i, v: f"{i},{v}",
        "II",
        250,
        "mV",
    ),
    "unit in two words": (
        "Unit: micro Volts\n",
        lambda i, v: f"{v * 1e3:.1f}",
        "Column 1",
        None,
        "mV",
    ),
    "fortran": ("", lambda i, v: f"  {v:.4E}".replace("E", "D"), "Column 1", None, ""),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(open_text, wave, layout):
    above, row, *described = LAYOUTS[layout]
    lines = [above] * bool(above) + [str(row(i, v)) for i, v in enumerate(wave)]
    signal = open_text(lines).read(0)
    assert [signal.name, signal.fs, signal.units] == described
    assert_allclose(signal.samples, wave, atol=1e-9)


@pytest.mark.parametrize("encoding", ["gb18030", "cp1251"])
def test_code_pages_of_other_scripts(wave, encoding):
    heading = {"gb18030": "时间(秒),心电(微伏)", "cp1251": "Время (с),ЭКГ (мкВ)"}[encoding]
    text = "\n".join([heading, *(f"{i / 250},{v * 1e3:.0f}" for i, v in enumerate(wave))])
    signal = read_signal(Upload("a.csv", text.encode(encoding)))
    assert (signal.fs, signal.units) == (250, "mV")
    assert_allclose(signal.samples, wave)


@pytest.mark.parametrize("columns", [1, 3])
def test_pandas_default_heading_and_index(open_text, wave, columns):
    frame = pd.DataFrame(np.outer(wave, np.arange(1, columns + 1)))
    for index in [True, False][:columns]:
        recording = open_text(frame.to_csv(index=index))
        assert len(recording.channels) == columns
        assert_array_equal(recording.read(0).samples, wave)


def test_every_digit_is_kept(open_text):
    values = np.random.default_rng(1).normal(size=500)
    assert_array_equal(open_text([repr(v) for v in values.tolist()]).read().samples, values)


@pytest.mark.parametrize("rows", [1, 3])
@pytest.mark.parametrize("separator", [",", " ", "\t"])
def test_channels_in_rows(open_text, rows, separator):
    values = np.random.default_rng(2).normal(size=(rows, 5000))
    stream = io.StringIO()
    np.savetxt(stream, values, delimiter=separator)
    recording = open_text(stream.getvalue())
    assert_array_equal([recording.read(i).samples for i in range(rows)], values)


def test_named_rows(open_text, wave):
    rows = {"time (s)": np.arange(600) / 250, "II (mV)": wave}
    signal = open_text([",".join([k, *map(str, v)]) for k, v in rows.items()]).read("II")
    assert signal.fs == 250
    assert_array_equal(signal.samples, wave)


@pytest.mark.parametrize("text", ["7\n", "1.5\n2.5", "ecg\n1\n2\n3\n", "t,ecg\n0,1.5\n0.01,2.5\n"])
def test_very_short_tables(open_text, text):
    last = float(text.split()[-1].split(",")[-1])
    samples = open_text(text).read().samples
    assert (samples.size, samples[-1]) == (len(text.split()) - text[0].isalpha(), last)


def test_a_channel_is_found_by_its_heading_too(open_text):
    recording = open_text("I (mV),II (mV)\n1.5,2.5\n3.5,0.5\n")
    assert recording.index("ii") == recording.index("II (mV)") == 1


def test_signals_on_two_clocks(open_text, wave):
    slow = [f"{i / 25},{-v}" if i < 60 else "," for i, v in enumerate(wave)]
    lines = ["t1 (s),ecg,t2 (s),resp", *(f"{i / 250},{v},{slow[i]}" for i, v in enumerate(wave))]
    assert [(c.name, c.fs) for c in open_text(lines).channels] == [("ecg", 250)]
    signal = open_text(lines, time_column="t2").read("resp")
    assert signal.fs == 25
    assert_array_equal(signal.samples, -wave[:60])


def test_rows_that_take_turns_among_channels_are_refused(open_text, wave):
    lines = [f"{i // 2 / 250},{'I' * (1 + i % 2)},{v}" for i, v in enumerate(wave)]
    with pytest.raises(SignalError, match="take turns"):
        open_text(["time,lead,value", *lines])


def test_the_time_is_not_offered_for_want_of_a_signal(open_text):
    with pytest.raises(SignalError, match="none of samples"):
        open_text(["time (s),ecg", *(f"{i / 250},{i % 9}kg" for i in range(99))])


class TestCommas:
    def test_a_small_swing_is_not_taken_for_two_columns(self, open_text, wave):
        with pytest.raises(AmbiguousFileError):
            open_text([comma(1.65 + 0.2 * v) for v in wave])

    def test_a_leading_zero_shows_a_decimal_comma(self, open_text, wave):
        assert_array_equal(open_text([comma(v) for v in wave]).read().samples, wave)

    def test_two_columns_of_counts(self, open_text):
        counts = np.random.default_rng(3).integers(300, 700, (400, 2))
        assert_array_equal(open_text([f"{a},{b}" for a, b in counts]).read(1).samples, counts[:, 1])

    def test_one_number_or_two_is_asked(self, open_text):
        lines = ["12,5", "13,1", "11,7", "12,0"]
        with pytest.raises(AmbiguousFileError, match="decimal comma") as caught:
            open_text(lines)
        assert (caught.value.option, caught.value.choices) == ("separator", ("none", "comma"))
        assert open_text(lines, separator="none").read().samples.tolist() == [12.5, 13.1, 11.7, 12]
        assert open_text(lines, separator=",").read(1).samples.tolist() == [5, 1, 7, 0]

    @pytest.mark.parametrize("mark", ",.")
    def test_decimals_or_thousands_is_asked(self, open_text, mark):
        lines = ["a\tb", "995\t3", f"1{mark}004\t2", "998\t5"]
        with pytest.raises(AmbiguousFileError, match=f"Line 3 has 1{mark}004"):
            open_text(lines)
        other = "." if mark == "," else ","
        assert open_text(lines, decimal=other).read().samples.tolist() == [995, 1004, 998]
        assert open_text(lines, decimal=mark).read().samples.tolist() == [995, 1.004, 998]

    def test_mixed_marks_in_a_column_are_refused(self, open_text):
        with pytest.raises(SignalError, match="Line 4, column 2 has a decimal point"):
            open_text("n;x\n0;0,5\n1;0,7\n2;0.9\n3;0,1\n")

    @pytest.mark.parametrize("heading", [[], ["time,ecg"]])
    def test_the_comma_in_both_roles_is_refused(self, open_text, wave, heading):
        with pytest.raises(SignalError, match="decimal"):
            open_text(heading + [f"{comma(i / 250)},{comma(v)}" for i, v in enumerate(wave)])

    def test_an_unquoted_thousands_comma_is_refused(self, open_text):
        with pytest.raises(SignalError, match="Line 4 has 3 cells"):
            open_text("a,b\n1.5,998.5\n2.5,999.5\n0.5,1,000.5\n1.5,997.5\n2.5,996.5\n")


class TestGaps:
    @pytest.mark.parametrize("hole", ["", " ", "NaN", "NA", "#N/A", "#DIV/0!", "null", "-", "inf"])
    @pytest.mark.parametrize("row", [0, 300, 599])
    def test_an_empty_cell_stays(self, open_text, wave, hole, row):
        lines = [f"{i / 250},{hole if i == row else v}" for i, v in enumerate(wave)]
        recording = open_text(["t,ecg", *lines])
        assert_array_equal(recording.read().samples, np.where(np.arange(600) == row, np.nan, wave))
        assert "kept as gaps: 1." in recording.notes[-1]

    @pytest.mark.parametrize("hole", ['""', "nan", "#N/A"])
    @pytest.mark.parametrize("row", [0, 2, 4])
    def test_a_marked_hole_in_one_column(self, open_text, hole, row):
        samples = (
            open_text(["ecg", *(hole if i == row else "0.5" for i in range(5))]).read().samples
        )
        assert np.isnan(samples).tolist() == [i == row for i in range(5)]

    @pytest.mark.parametrize("text", ["1.5\n\n2.5\n3.5\n", "1.5,7\n,\n2.5,9\n3.5,8\n"])
    def test_a_blank_row_with_no_clock_is_asked(self, open_text, text):
        with pytest.raises(AmbiguousFileError, match="Line 2 is blank"):
            open_text(text)
        assert_array_equal(
            open_text(text, blank_rows="gap").read().samples, [1.5, np.nan, 2.5, 3.5]
        )
        assert_array_equal(open_text(text, blank_rows="skip").read().samples, [1.5, 2.5, 3.5])

    @pytest.mark.parametrize("blank", ["", ",", "# electrode moved"])
    def test_the_clock_tells_spacing_from_a_gap(self, open_text, wave, blank):
        lines = [f"{i / 250},{v}" for i, v in enumerate(wave)]
        lines[400:401] = [blank]
        lines.insert(100, blank)
        expected = np.where(np.arange(600) == 400, np.nan, wave)
        assert_array_equal(open_text(["t,ecg", *lines]).read().samples, expected)

    def test_a_short_row_leaves_a_gap_and_a_note(self, open_text):
        recording = open_text("a,b\n1.5,2.5\n3.5\n0.5,4.5\n2.5,1.5\n")
        assert_array_equal(recording.read("b").samples, [2.5, np.nan, 4.5, 1.5])
        assert any("line 3" in note for note in recording.notes)

    def test_a_short_row_between_spaces_is_refused(self, open_text):
        with pytest.raises(SignalError, match="Line 2 has 2 cells"):
            open_text("1.5 2.5 3.5\n1.5     3.5\n0.5 4.5 2.5\n2.5 1.5 0.5\n")

    def test_an_empty_lead_keeps_its_place(self, open_text):
        recording = open_text("I,II,III\n1.5,,2.5\n0.5,,3.5\n")
        assert [channel.name for channel in recording.channels] == ["I", "II", "III"]

    @pytest.mark.parametrize("footer", ["Total,12.5", ",12.5", "\nExported by Jane Roe\nPage 1"])
    def test_a_footer_is_no_sample(self, open_text, wave, footer):
        recording = open_text(["t,ecg", *(f"{i / 250},{v}" for i, v in enumerate(wave)), footer])
        assert_array_equal(recording.read().samples, wave)
        assert any("after line 601" in note for note in recording.notes)

    def test_a_spoilt_first_cell_does_not_make_its_row_a_title(self, open_text):
        rows = [f"{i},{i % 3}.5" for i in range(1, 20)]
        with pytest.raises(SignalError, match="Line 2, column 1"):
            open_text(["n,ecg", "ca. 0,7.5", *rows])
        for cell in ("inf", "#VALUE!"):
            assert open_text(["n,ecg", f"{cell},7.5", *rows]).read().samples[0] == 7.5

    @pytest.mark.parametrize("cell", ["ERR", "1.2.3", "0.5 mV", "(0.5)", "0x1F", '"0.5'])
    @pytest.mark.parametrize("row", [0, 1, 300, 599])
    def test_a_bad_cell_is_named(self, open_text, wave, cell, row):
        lines = [f"{i / 250},{cell if i == row else v}" for i, v in enumerate(wave)]
        with pytest.raises(SignalError, match=rf"Line {row + 2}\b"):
            open_text(["t,ecg", *lines])


@pytest.mark.parametrize("title", ["Jane Roe", "Name,Jane Roe", "Patient: Roe", "Roe"])
@pytest.mark.parametrize("row", ["{v}", "{t},{v}", "{t} {v}"])
def test_a_title_is_not_taken_for_names(open_text, wave, title, row):
    recording = open_text([title, *(row.format(t=i / 250, v=v) for i, v in enumerate(wave))])
    assert "Roe" not in repr((recording.channels, recording.notes, recording.detected))
    assert_array_equal(recording.read().samples, wave)


def test_an_error_quotes_no_text(open_text, wave):
    with pytest.raises(SignalError, match="Line 601") as caught:
        open_text([*map(str, wave), "Name: Jane Roe", *map(str, wave)])
    assert "Roe" not in str(caught.value)


@pytest.mark.parametrize("first", [3, 301, 302, 2500])
def test_a_part_of_a_table_keeps_its_heading(open_text, first):
    lines = ["t (ms),II (uV)", *(f"{4 * i},{i % 50}" for i in range(3000))]
    lines[299] = "lead off"
    last = 299 if first < 300 else None
    signal = open_text(lines, first_line=first, last_line=last).read()
    assert (signal.name, signal.fs, signal.units) == ("II", 250, "mV")
    assert signal.samples[0] == pytest.approx((first - 2) % 50 / 1000)


def test_a_spreadsheet_full_of_empty_rows(open_text, wave):
    lines = ["t;ecg", *(f"{i / 250};{v}" for i, v in enumerate(wave)), *[";"] * 1_000_000]
    assert_array_equal(open_text(lines).read().samples, wave)


def test_a_doubtful_point_in_a_large_file(open_text):
    lines = ["1.650", "1.702"] * 100_000
    assert open_text(lines).read().samples[:2].tolist() == [1.65, 1.702]
    with pytest.raises(AmbiguousFileError, match="thousands"):
        open_text([*lines, "998"])


def test_a_sawtooth_beside_a_counter_is_a_signal(open_text):
    assert open_text([f"{i};{i % 64}" for i in range(300)]).read().samples[65] == 1


def test_a_table_of_many_blocks():
    values = np.random.default_rng(4).integers(-999, 999, 900_000)
    text = "".join(f"{i * 4},{v}\n" for i, v in enumerate(values.tolist()) if i != 700_000)
    signal = read_signal(Upload("a.csv", f"t (ms),ecg (uV)\n{text}".encode()))
    assert signal.fs == 250 and signal.samples.flags.writeable
    assert_allclose(signal.samples, np.where(np.arange(900_000) == 700_000, np.nan, values / 1000))


def test_options_correct_the_reading(open_text, wave):
    lines = ["1700000000", "64", *map(str, wave), "0"]
    signal = open_text(lines, first_line=3, last_line=602, fs=64, units="µV").read()
    assert (signal.fs, signal.units) == (64, "mV")
    assert_allclose(signal.samples, wave / 1000)
    lines = ["x,when", *(f"{v},{4 * i}" for i, v in enumerate(wave))]
    for column in (2, "2", "WHEN"):
        assert open_text(lines, time_column=column, time_unit="ms").read().fs == 250


@pytest.mark.parametrize(
    "options",
    [
        {"fs": 0},
        {"encoding": "rot13"},
        {"decimal": 1},
        {"sheet": "a"},
        {"first_line": 9999},
        {"time_column": 7},
    ],
)
def test_a_wrong_option_is_named(inputs, options):
    with pytest.raises(ValueError, match=next(iter(options))):
        open_recording(inputs / "one_column.txt", **options)


def outcome(open_text, lines):
    try:
        recording = open_text("".join(lines))
    except SignalError as error:
        return str(error)
    return recording.channels, recording.notes, recording.read().samples.tobytes()


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_quick_way_through_a_large_file_changes_nothing(open_text, wave, layout, monkeypatch):
    above, row, *_ = LAYOUTS[layout]
    rng = np.random.default_rng(list(layout.encode()))
    monkeypatch.setattr(fast_path, "_TOP_BYTES", 500)
    for odd in ("", *rng.choice(["\n", "#", '"', "x", "0x", ",", ".", " ", "\r", "nan"], 4)):
        end = rng.choice(["\n", "\r\n"])
        lines = [f"{line}{end}" for line in (above, *(row(i, v) for i, v in enumerate(wave)))]
        at = rng.integers(len(lines[400]))
        lines[400] = lines[400][:at] + odd + lines[400][at:]
        monkeypatch.setattr(fast_path, "MIN_BYTES", 0)
        quick = outcome(open_text, lines)
        monkeypatch.setattr(fast_path, "MIN_BYTES", 10**9)
        assert quick == outcome(open_text, lines)
