"""Frames survive the wire, and what the reader has is not sent again."""

import numpy as np
import plotly.graph_objects as go
import pytest

from dashboard.kit.html import Markup
from dashboard.kit.live import STALE, Chart, Handle
from dashboard.kit.live.frame_encoding import Decoder, Encoder


def chart(*ys):
    return Chart({"data": [{"y": y} for y in ys], "layout": {}}, "Title")


@pytest.mark.parametrize("seed", range(5))
def test_any_run_of_frames_is_read_as_it_was_written(seed):
    rng, encoder, decoder = np.random.default_rng(seed), Encoder(), Decoder()
    shapes = [(0,), (1,), (7,), (3, 5)]
    pool = [rng.standard_normal(shape).astype(kind) for shape in shapes for kind in ("f4", "f8")]
    pool += [np.array([np.nan, np.inf, 1e-300]), np.arange(3), np.ones((4, 6)).T[::2]]
    for number in range(60):
        ys = [pool[i] for i in rng.integers(len(pool), size=3)]
        other = [None, STALE, Markup("ℓ1 <b>"), chart(ys[0])][rng.integers(4)]
        about, slots = decoder.decode(encoder.encode({"id": number}, {"a": chart(*ys), "b": other}))
        assert about == {"id": number}
        for trace, y in zip(slots["a"]["data"], ys, strict=True):
            np.testing.assert_array_equal(trace["y"], y)
        if not isinstance(other, Chart):
            assert slots["b"] == ("stale" if other is STALE else other)


def test_only_the_changed_trace_travels_again():
    encoder, long = Encoder(), np.arange(10_000.0)
    assert len(encoder.encode({}, {"a": chart(long, np.zeros(2))})) > 80_000
    assert len(encoder.encode({}, {"a": chart(long, np.ones(2))})) < 300


def test_a_plotly_figure_its_handles_and_a_plain_nan_are_written():
    figure = go.Figure(go.Scatter(x=np.arange(2.0), y=[1.0, float("nan")]))
    piece = Chart(figure, "Title", handles=(Handle("start", "Start", 1, 2),))
    read = Decoder().decode(Encoder().encode({}, {"a": piece}))[1]["a"]
    assert (read["data"][0]["x"].tolist(), read["data"][0]["y"]) == ([0, 1], [1, None])
    assert read["handles"][0]["y"] == 2


def test_a_part_is_sent_once_among_recent_frames_and_old_ones_are_forgotten():
    encoder, decoder = Encoder(), Decoder()

    def sent_size(number):
        message = encoder.encode({}, {"a": chart(np.full(100, float(number)))})
        assert decoder.decode(message)[1]["a"]["data"][0]["y"][0] == number
        return len(message)

    assert [sent_size(number) > 800 for number in (0, 1, 2, 0)] == [True, True, True, False]
    assert min(sent_size(number) for number in range(3, 600)) > 800
    assert sent_size(0) > 800 > sent_size(400)
