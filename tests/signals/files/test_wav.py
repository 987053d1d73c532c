"""WAV files, packed here byte by byte, so that SciPy is not checked against itself."""

import struct

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from sortedl1.signals import SignalError, SignalWarning, Upload, open_recording, read_signal

GUID_END = bytes.fromhex("00001000800000aa00389b71")


def wav(frames, bits, *, coding=1, extensible=False, size=None):
    count = frames.shape[1]
    if coding == 3:
        data = frames.astype(f"<f{bits // 8}").tobytes()
    else:
        stored = frames.ravel() + (128 if bits == 8 else 0)
        data = b"".join(int(v).to_bytes(bits // 8, "little", signed=bits > 8) for v in stored)
    frame = count * bits // 8
    tag = 0xFFFE if extensible else coding
    form = struct.pack("<HHIIHH", tag, count, 44100, 44100 * frame, frame, bits)
    if extensible:
        form += struct.pack("<HHII", 22, bits, 0, coding) + GUID_END
    body = b"WAVEbext\3\0\0\0abc\0fmt " + struct.pack("<I", len(form)) + form
    body += b"data" + struct.pack("<I", size or len(data)) + data
    return b"RIFF" + struct.pack("<I", size or len(body)) + body


@pytest.mark.parametrize("extensible", [False, True])
@pytest.mark.parametrize("count", [1, 3])
@pytest.mark.parametrize(("coding", "bits"), [(1, 8), (1, 16), (1, 24), (1, 32), (3, 32), (3, 64)])
def test_values_come_out_as_stored(coding, bits, count, extensible):
    limit = 2 ** (bits - 1) if coding == 1 else 1024
    frames = np.random.default_rng(0).integers(-limit, limit, (51, count))
    frames = frames if coding == 1 else frames / limit
    recording = open_recording(Upload("a", wav(frames, bits, coding=coding, extensible=extensible)))
    assert [(c.fs, c.units) for c in recording.channels] == [(44100, "")] * count
    for index in range(count):
        assert_array_equal(recording.read(index).samples, frames[:, index])


def test_a_short_file_gives_its_whole_frames():
    frames = np.arange(40).reshape(20, 2)
    with pytest.warns(SignalWarning, match="20 samples, and the 18"):
        signal = read_signal(Upload("a.wav", wav(frames, 24)[:-7]), 1)
    assert_array_equal(signal.samples, frames[:18, 1])


@pytest.mark.filterwarnings("error")
def test_a_stream_states_no_length():
    frames = np.arange(20).reshape(20, 1)
    signal = read_signal(Upload("a.wav", wav(frames, 16, size=2**32 - 1)), units="uV", fs=5)
    assert (signal.fs, signal.units) == (5, "mV")
    assert signal.samples == pytest.approx(frames[:, 0] / 1000)


def test_refusals_name_the_cause():
    frames = np.ones((20, 1))
    with pytest.raises(SignalError, match="compressed"):
        read_signal(Upload("a.wav", wav(frames, 8, coding=7)))
    with pytest.raises(SignalError, match="no samples"):
        read_signal(Upload("a.wav", wav(frames[:0], 16)))
    for length in range(12, 56, 5):
        with pytest.raises(SignalError, match="damaged or cut off"):
            read_signal(Upload("a.wav", wav(frames, 16)[:length]))
