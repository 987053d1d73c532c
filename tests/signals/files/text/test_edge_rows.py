"""The heading that pandas writes, and first samples that look like it."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from sortedl1.signals import AmbiguousFileError

T = np.arange(400)
SIGNALS = {
    "decimals": np.round(np.sin(T / 9 + 1), 3),
    "every digit": np.sin(T / 9 + 1),
    "from zero": np.sin(T / 9),
    "counts": np.round(512 + 200 * np.sin(T / 9)).astype(int),
    "microvolts": np.round(-75 + 20 * np.sin(T / 9)).astype(int),
}


@pytest.mark.parametrize("index", [True, False])
@pytest.mark.parametrize("columns", [1, 2, 12])
@pytest.mark.parametrize("signal", SIGNALS)
def test_the_heading_is_no_sample(open_text, signal, columns, index):
    frame = pd.DataFrame(np.outer(SIGNALS[signal], np.arange(1, columns + 1)))
    recording = open_text(frame.to_csv(index=index))
    assert_array_equal([recording.read(i).samples for i in range(columns)], frame.T)


def test_the_heading_over_a_time_column_or_a_part_of_a_table(open_text):
    frame = pd.DataFrame(np.c_[T / 250, SIGNALS["decimals"]])
    assert open_text(frame.to_csv(index=False)).read().samples.size == 400
    assert_array_equal(open_text(frame[1][100:].to_csv()).read().samples, frame[1][100:])


@pytest.mark.parametrize(
    "rows",
    [
        np.sin(T / 9),
        np.round(50 * np.sin(T / 9)),
        np.where(T % 9 == 3, 1.5, 0),
        np.c_[T, np.round(np.cos(T / 9), 2)],
        np.c_[T / 250, np.cos(T / 9)],
        np.c_[4 * T, np.round(1 + 50 * np.sin(T / 9))],
    ],
)
def test_a_first_sample_of_zero_is_kept(open_text, rows):
    lines = [";".join(f"{v:g}" for v in np.atleast_1d(row)) for row in rows]
    assert open_text(lines).read().samples.size == 400


def test_a_zero_that_could_be_either_is_asked(open_text):
    noise = np.random.default_rng(0).normal(size=400)
    text = pd.Series(noise).to_csv(index=False)
    with pytest.raises(AmbiguousFileError, match="pandas") as caught:
        open_text(text)
    assert_array_equal(open_text(text, first_line=caught.value.choices[1]).read().samples, noise)


@pytest.mark.parametrize("stamp", ["0.0", "00:00:00.000", "1970-01-01 01:00:00.000"])
def test_a_first_row_of_zeros_is_no_sample(open_text, wave, stamp):
    rows = [f"{i + 1},{v},10:00:{i / 250:06.3f}" for i, v in enumerate(wave)]
    assert_array_equal(open_text([f"0,0,{stamp}", *rows]).read().samples, wave)


@pytest.mark.parametrize("end", ["-", "5", "105\n\n", "105,\n"])
def test_a_cut_last_row_is_no_sample(open_text, wave, end):
    rows = "".join(f"{5000 + 5 * i},{v}\n" for i, v in enumerate(wave))
    assert_array_equal(open_text(rows + end).read().samples, wave)
