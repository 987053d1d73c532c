"""Beats in rows, as data sets have them, and many channels in columns."""

import io

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from sortedl1.signals import AmbiguousFileError, Upload, open_recording
from sortedl1.signals.files import direction


def beats(count, length=187):
    """Beats that start at their peak and are padded with zeros."""
    rng, t = np.random.default_rng(0), np.arange(length)
    size, period = rng.uniform(0.1, 0.4, (count, 1)), rng.integers(80, 130, (count, 1))
    rows = np.exp(-t / 2) + np.exp(-((t - period) ** 2) / 8) + size * (1 + np.sin(t / 9 + size)) / 2
    return np.round((rows + rng.normal(0, 0.003, rows.shape)) * (t < 1.2 * period), 3)


def saved(array, **options):
    np.savetxt(stream := io.StringIO(), array, **options)
    return stream.getvalue()


WRITERS = {
    "savetxt": lambda rows: saved(rows, delimiter=","),
    "spaces": lambda rows: saved(rows, fmt="%10.3f"),
    "pandas": lambda rows: pd.DataFrame(rows).to_csv(index=False),
    "with an index": lambda rows: pd.DataFrame(rows).to_csv(),
    "with an index and no heading": lambda rows: pd.DataFrame(rows).to_csv(header=False),
    "a named label": lambda rows: pd.DataFrame(rows).add_prefix("X").assign(y=1).to_csv(),
    "a letter for a label": lambda rows: pd.DataFrame(rows).assign(y="N").to_csv(header=False),
    "decimal commas": lambda rows: pd.DataFrame(rows).to_csv(sep=";", decimal=",", index=False),
}


@pytest.mark.parametrize("count", [50, 400])
@pytest.mark.parametrize("writer", WRITERS)
def test_one_beat_a_row(open_text, writer, count):
    rows = beats(count)
    recording = open_text(WRITERS[writer](rows))
    assert_allclose([recording.read(i).samples for i in range(len(recording.channels))], rows)


@pytest.mark.parametrize("shape", [(1600, 20), (1100, 1100)])
def test_channels_in_rows_is_obeyed_for_many_rows(open_text, shape):
    rows = np.random.default_rng(0).integers(-99, 99, shape)
    recording = open_text(saved(rows, fmt="%d"), channels_in="rows")
    assert_allclose(recording.read(shape[0] - 1).samples, rows[-1])


def test_the_rows_past_the_limit_can_be_reached(open_text, monkeypatch):
    monkeypatch.setattr(direction, "MAX_CHANNEL_ROWS", 100)
    text = saved(rows := beats(250), fmt="%g")
    assert any("set first_line to 101" in note for note in open_text(text).notes)
    assert_allclose(open_text(text, first_line=101).read().samples, rows[100])


def test_beats_in_an_array():
    np.save(stream := io.BytesIO(), rows := beats(1600))
    assert_allclose(open_recording(Upload("a.npy", stream.getvalue())).read(1599).samples, rows[-1])


@pytest.mark.parametrize("memory", [1, 30])
def test_many_channels_stay_in_columns(open_text, memory):
    rng = np.random.default_rng(0)
    noise = pd.DataFrame(rng.normal(size=(500, 64)) + rng.normal(size=(500, 1)))
    leads = noise.ewm(span=memory).mean().round(3) + rng.integers(-9, 9, 64)
    assert_allclose(open_text(leads.to_csv(index=False)).read(63).samples, leads[63])


def test_a_table_that_is_smoothest_along_its_rows_but_barely_is_asked(open_text):
    i, j = np.ogrid[:300, :100]
    with pytest.raises(AmbiguousFileError, match="one beat") as caught:
        open_text(saved(np.sin(i / 15 + j / 40) + np.sin(j / 30)))
    assert caught.value.option == "channels_in"
