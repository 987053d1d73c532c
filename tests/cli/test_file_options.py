import argparse
from dataclasses import fields
from pathlib import Path
from types import SimpleNamespace

import pytest

from sortedl1.cli import main
from sortedl1.cli.file_options import add_file_options, chosen_channel, open_from_arguments
from sortedl1.signals import SignalError, SignalWarning, Upload, open_recording, physionet
from sortedl1.signals.files.options import ReadOptions


@pytest.fixture
def inputs():
    return Path(__file__).parents[1] / "signals" / "files" / "inputs"


def parse(*words):
    parser = argparse.ArgumentParser()
    add_file_options(parser)
    return parser.parse_args(list(map(str, words)))


def test_every_option_has_a_flag():
    assert {item.name for item in fields(ReadOptions)} <= vars(parse("a")).keys()


def test_flags_reach_the_reader(inputs):
    arguments = parse(inputs / "one_column.txt", "--fs", 360, "--units", "uV", "--first-line", 2)
    signal = open_from_arguments(arguments).read()
    assert (signal.fs, signal.samples[0]) == (360, pytest.approx(-0.093e-3))


@pytest.mark.parametrize(
    ("flags", "index"), [((), 4), (("--channel", 1), 1), (("--channel", "o1"), 2)]
)
def test_the_channel(inputs, flags, index):
    arguments = parse(inputs / "opensignals.txt", *flags)
    assert chosen_channel(arguments, open_from_arguments(arguments)) == index


def test_a_short_file_gets_one_plain_warning(inputs, capsys):
    recording = open_from_arguments(parse(inputs / "devices" / "edf_fewer_records.edf"))
    assert capsys.readouterr().err.startswith("Warning: edf_fewer_records.edf: The file is cut off")
    assert not any("cut off" in note for note in recording.notes)


def test_messages_name_the_flag(tmp_path):
    (tmp_path / "a.csv").write_text("1.5\n\n2.5\n")
    with pytest.raises(SignalError, match="Set --blank-rows to"):
        open_from_arguments(parse(tmp_path / "a.csv"))


def test_only_a_clear_record_goes_to_physionet(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(
        physionet, "open_physionet", lambda text: SimpleNamespace(name=text, notes=())
    )
    for text in (
        "mitdb/100",
        "ptbdb/patient001/s0010_re",
        "mitdb/100.hea",
        "apnea-ecg/a01",
        "adfecgdb/r01.edf",
        "s3://physionet-open/mitdb/1.0.0/100",
        "physionet.org/files/x",
    ):
        assert open_from_arguments(parse(text)).name == text
    for text in ("100", "data/100", "data/ecg.csv", "./mitdb/100", "mitdb/notes.csv"):
        with pytest.raises(SignalError, match="does not exist"):
            open_from_arguments(parse(text))


@pytest.mark.parametrize("command", ["recover", "reconstruct --stop 32", "study ecg-table"])
def test_a_command_says_a_warning_once_and_plainly(
    command, inputs, tmp_path, monkeypatch, capsys, recwarn
):
    monkeypatch.chdir(tmp_path)
    more = "--windows 1 --workers 1" if "study" in command else ""
    file = next(inputs.rglob("edf_fewer_records.edf"))
    assert main([*f"{command} -n 32 --method l1 {more}".split(), str(file)]) == 0
    assert capsys.readouterr().err.count("The file is cut off") == 1
    assert not [item for item in recwarn if item.category is SignalWarning]


@pytest.mark.filterwarnings("ignore::sortedl1.signals.SignalWarning")
@pytest.mark.parametrize(
    ("path", "kept_bytes", "is_truncated"),
    [
        ("devices/edf_fewer_records.edf", None, True),
        ("devices/wfdb_one_short/s1.hea", None, True),
        ("instruments/pcm16_a.wav", -100, True),
        ("instruments/pcm16_a.wav", None, False),
        ("mixed_rates.edf", None, False),
    ],
)
def test_a_recording_says_whether_its_file_is_truncated(inputs, path, kept_bytes, is_truncated):
    file = inputs / path
    recording = open_recording(Upload(path, file.read_bytes()[:kept_bytes]) if kept_bytes else file)
    assert recording.is_truncated == is_truncated
    assert len(recording.warned_notes) == int(is_truncated)
    assert set(recording.warned_notes) <= set(recording.notes)
