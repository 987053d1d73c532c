from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from sortedl1.signals.envelope import channel_envelope, samples_envelope
from sortedl1.signals.physionet import open_physionet
from sortedl1.signals.time_labels import time_label
from tests.signals.memory import InMemory


@pytest.mark.parametrize("length", [1, 7, 480, 5003])
def test_each_bin_holds_its_extremes(length):
    samples = np.random.default_rng(0).normal(size=length)
    found = channel_envelope(InMemory(samples), 0)
    assert (found.edges[0], found.edges[-1], found.sampled) == (0, length, False)
    assert_array_equal(found.low, [samples[a:b].min() for a, b in pairwise(found.edges)])
    assert_array_equal(found.high, [samples[a:b].max() for a, b in pairwise(found.edges)])


def test_a_single_missing_sample_shows():
    found = samples_envelope(np.array([1, 2, np.nan, 4, np.nan, np.inf]), start=10, bins=3)
    assert_array_equal(found.high, [2, 4, np.nan])
    assert (found.gaps.tolist(), found.edges.tolist()) == ([1, 2], [10, 12, 14, 16])


def test_a_day_long_remote_record_is_only_sampled(use_mirror, tmp_path):
    folder, frames = tmp_path / "site/long/1.0.0", 24 * 3600 * 250
    folder.mkdir(parents=True)
    (folder / "day.hea").write_text(f"day 2 250 {frames}\nday.dat 16 1\nday.dat 16 1\n")
    with (folder / "day.dat").open("wb") as file:
        file.truncate(4 * frames)
        file.seek(2 * frames)
        file.write(np.array([7], "<i2").tobytes())
    mirror = use_mirror(tmp_path / "site")
    found = channel_envelope(open_physionet("long/day"), 0)
    assert found.sampled
    assert found.edges[found.high.argmax()] == frames // 2
    assert mirror.sent < 0.04 * 4 * frames


def test_positions():
    places = [time_label(sample, 100) for sample in (0, 5999, 12345, 372_340)]
    assert places == ["0:00.0", "1:00.0", "2:03.4", "1:02:03.4"]
    assert time_label(1200, None) == "sample 1,200"
