"""Relatives of the instruments' files: other languages, separators, channels and prefixes."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sortedl1.signals import AmbiguousFileError

MARKS = pytest.mark.parametrize("marks", [",.", ";,", "\t,"])
PER_MILLIVOLT = {"V": 1e-3, "Volt": 1e-3, "mV": 1, "Millivolt": 1, "uV": 1e3, "µV": 1e3}


def with_marks(lines, marks):
    return [line.translate(str.maketrans(",.", marks)) for line in lines]


def check(recording, wave, fs, names=None, units="mV"):
    assert [(c.fs, c.units) for c in recording.channels] == [(fs, units)] * len(names or [0])
    assert names is None or [c.name for c in recording.channels] == names
    for index in range(len(recording.channels)):
        assert_allclose(recording.read(index).samples, wave, atol=1e-9)


@pytest.mark.parametrize("decimal", ".,")
@pytest.mark.parametrize("blank", [[], [""]])
@pytest.mark.parametrize(
    ("rate", "unit", "factor"),
    [
        ("Fréquence d’échantillonnage,512\u00a0hertz", "Unité,µV", 1e3),
        ("Frecuencia,512 hercios", "Unidad,microvoltios", 1e3),
        ("Частота замеров,512 герц", "Единица,мкВ", 1e3),
        ("Частота замеров,0.512 кГц", "Единица,милливольт", 1),
        ("Näytetaajuus,512 hertsiä", "Yksikkö,µV", 1e3),
        ("Częstotliwość,512 herców", "Jednostka,V", 1e-3),
        ("Örnek Hızı,512 Hz", "Birim,mV", 1),
        ('Tốc độ mẫu,"0,512 kilohertz"', "Đơn vị,µV", 1e3),
        ("サンプルレート,512ヘルツ", "単位,マイクロボルト", 1e3),
        ("샘플률,512헤르츠", "단위,μV", 1e3),
        ("取樣率,0.512千赫", "單位,毫伏", 1),
        ("معدل العينة,\u200f٥١٢ هرتز", "الوحدة,µV", 1e3),
        ("Mintavétel (kHz),0.512", "Egység,?V", 1e3),
    ],
)
def test_a_watch_in_any_language(open_text, wave, rate, unit, factor, decimal, blank):
    heading = ["Nimi,Jane Roe", 'Laite,"Watch6,2"', rate, "", "", "Kytkentä,Kytkentä I", unit]
    rows = [f"{value * factor + 1e-12:.7f}".replace(".", decimal) for value in wave]
    check(open_text([*heading, *blank, *rows]), wave, 512)


@pytest.mark.parametrize(
    ("title", "fs"),
    [
        ("Sample Rate,2.5,kHz", 2500),
        ("Sample rate (kHz): 2", 2000),
        ("sample_rate_khz=2", 2000),
        ("Sample rate: 1.024 kHz", 1024),
        ("Sample rate: 2 kilohertz", 2000),
        ("Sample rate: 2k", 2000),
        ("Sample Rate: 50 kS/s", 50e3),
        ("Sample Rate: 1.25MSa/s", 1.25e6),
        ("Sample rate [MHz]: 2", 2e6),
        ("Sample rate: 500 mHz", 0.5),
        ("Sample rate: 2 κιλοχέρτζ", None),
        ("Taajuus,64 Hz", 64),
        ("Suodatin,35 Hz", None),
        ("滤波,150赫兹", None),
        ("Sample interval (µs): 500", 2000),
        ("Sample interval: 4 milliseconds", 250),
        ("Sample interval: 0.000488 s", 2048),
        ("Sample interval: 0.000300 s", pytest.approx(1e4 / 3)),
        ("Sample interval: 4", None),
    ],
)
def test_the_prefix_of_a_rate_is_never_lost(open_text, wave, title, fs):
    assert open_text([title, "", "ecg", *map(str, wave)]).channels[0].fs == fs


@MARKS
@pytest.mark.parametrize("count", [1, 3])
@pytest.mark.parametrize("start", ["1577872800.000000", "1577872800000", "2020-01-01 10:00:00"])
@pytest.mark.parametrize(("fs", "digits"), [(1, 2), (4, 6), (32, 0), (700, 2)])
def test_start_time_and_rate(open_text, wave, marks, count, start, fs, digits):
    values = np.round(wave * 10 + 70, digits)
    column = [start, f"{fs:.6f}", *(f"{value:.{digits}f}" for value in values)]
    recording = open_text(with_marks([", ".join([cell] * count) for cell in column], marks))
    check(recording, values, fs, [f"Column {i + 1}" for i in range(count)], units="")


@pytest.mark.parametrize("heading", [["1577872800", "0.064 kHz"], ["2020-01-01T10:00:00Z", "64"]])
def test_start_time_and_rate_written_otherwise(open_text, wave, heading):
    check(open_text([*heading, *map(str, wave)]), wave, 64, units="")


@pytest.mark.parametrize("start", ["15778x2800.00", "15778", "0", "NaN", "#####", "start", ""])
@pytest.mark.parametrize("rate", ["64.000000", "700"])
def test_a_rate_under_a_spoilt_start_time_is_pointed_out(open_text, wave, start, rate):
    values = np.round(wave + 60, 2)
    lines = [start, rate, *(f"{value:.2f}" for value in values)]
    recording = open_text(lines)
    assert recording.read().samples[-values.size - 1] == float(rate)
    assert any("Line 2 is read as a sample" in note for note in recording.notes)
    corrected = open_text(lines, first_line=3, fs=float(rate))
    assert_array_equal(corrected.read().samples, values)
    assert not any("read as a sample" in note for note in corrected.notes)


@pytest.mark.parametrize("heading", [[], ["ecg"]])
@pytest.mark.parametrize("form", ["{:.0f}", "{:.2f}", "{:g}"])
def test_a_first_sample_that_is_whole_is_not_taken_for_a_rate(open_text, wave, heading, form):
    values = np.round((wave - wave[0]) * 100 + 512, 3)
    notes = open_text([*heading, *map(form.format, values)]).notes
    assert not any("read as a sample" in note for note in notes)


def test_a_start_time_over_what_may_be_a_sample(open_text, wave):
    counts = np.round(wave * 100 + 512)
    rows = [f"{count:.0f}" for count in counts]
    with pytest.raises(AmbiguousFileError, match="may be a sample or the rate") as asked:
        open_text(["1577872800", *rows])
    assert asked.value.choices == ("2", "3")
    check(open_text(["1577872800", *rows], first_line=2), counts, None, units="")
    check(open_text(["1577872800", *rows], first_line=3), counts[1:], counts[0], units="")
    check(open_text(["Title", '""', '"1,577,872,800.00"', "64.0", *rows]), counts, 64, units="")
    check(open_text(["2020-01-01 10:00:00", *rows]), counts, None, units="")
    check(open_text(["1577872800", *map(str, wave + 5)]), wave + 5, None, units="")


@MARKS
@pytest.mark.parametrize("units", [["Volt"], ["mV"], ["V", "µV", "Millivolt"]])
@pytest.mark.parametrize("counted", [True, False])
@pytest.mark.parametrize(
    ("key", "value"),
    [("Increment", "2.000000e-03"), ("Increment (ms)", "2"), ("Inkrement", "2000us")],
)
def test_an_increment_beside_the_names(open_text, wave, marks, units, counted, key, value):
    names = [f"CH{i + 1}" for i in range(len(units))]
    rows = [["X", *names, "Start", key, ""], ["Sequence", *units, "-1.200000e+00", value]]
    rows += [
        [str(i), *(f"{v * PER_MILLIVOLT[u]:.4e}" for u in units), ""] for i, v in enumerate(wave)
    ]
    lines = [",".join(row if counted else row[1:]) for row in rows]
    check(open_text(with_marks(lines, marks)), wave, 500, names)


def test_an_increment_in_one_cell(open_text, wave):
    rows = [f"{value / 1000:.4e},," for value in wave]
    check(open_text(["CH1(V),t0 = -0.6s, tInc = 2e-03s,", *rows]), wave, 500, ["CH1"])


ENGLISH = ["Record Length", "Sample Interval", "Source", "Vertical Units", "Horizontal Units"]
FINNISH = ["Pituus", "Näyteväli", "Lähde", "Pysty", "Vaaka"]


@MARKS
@pytest.mark.parametrize("units", [["V"], ["mV", "V", "uV"]])
@pytest.mark.parametrize(("time_unit", "step", "fs"), [("s", 0.2, 5), ("ms", 0.04, 25_000)])
@pytest.mark.parametrize(("keys", "length"), [(ENGLISH, 600), (ENGLISH, 14), (FINNISH, 600)])
def test_settings_beside_the_samples(
    open_text, wave, marks, units, time_unit, step, fs, keys, length
):
    names = [f"CH{i + 1}" for i in range(len(units))]
    tables = []
    for name, unit in zip(names, units, strict=True):
        values = [length, f"{step:e}", name, unit, time_unit]
        settings = [f"{key},{value}" for key, value in zip(keys, values, strict=True)]
        settings += [",", "Pt Fmt,Y", "Yzero,0.0", "Probe Atten,10", *[","] * length]
        samples = [
            f"{(i - 9) * step:.6f},{v * PER_MILLIVOLT[unit]:.6f}" for i, v in enumerate(wave)
        ]
        tables.append([f"{settings[i]},,{samples[i]}," for i in range(length)])
    lines = [",".join(parts) for parts in zip(*tables, strict=True)]
    check(open_text(with_marks(lines, marks)), wave[:length], fs, names)


def test_settings_with_a_column_of_their_own_units(open_text, wave):
    settings = ['"Record Length",600,"Points"', '"Sample Interval",4e-8,s', *['"",,'] * 598]
    lines = [f"{settings[i]},{i * 4e-8:.8e},{value}" for i, value in enumerate(wave)]
    check(open_text(lines), wave, 25e6, units="")


def test_a_column_of_events_is_no_list_of_settings(open_text, wave):
    events = [f"event {chr(97 + i)},{i * 7 % 5}" for i in range(10)] + [","] * 590
    rows = [f"{events[i]},{i / 250},{value}" for i, value in enumerate(wave)]
    assert "dose" in [c.name for c in open_text(["event,dose,time,ECG", *rows]).channels]


@MARKS
def test_a_title_gives_each_column_its_unit(open_text, wave, marks):
    heading = ["Model,MDO4014", "Horizontal Units,ms", "Vertical Units,V,mV", ",", "TIME,CH1,CH2"]
    rows = [f"{i * 0.04:.2f},{value / 1000:.6f},{value:.4f}" for i, value in enumerate(wave)]
    check(open_text(with_marks(heading + rows, marks)), wave, 25_000, ["CH1", "CH2"])
