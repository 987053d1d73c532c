"""Programs written against a release: its names, arguments, attributes and answers."""

import inspect

import pytest

import sortedl1 as sl
from sortedl1.signals import SignalError, open_source
from sortedl1.studies import ecg_table
from tests.release.objects import objects
from tests.release.reading import fingerprint, imported
from tests.release.releases import RELEASES, cases, recorded, revised_since


def assert_takes(item, released):
    """Every call that the release accepted, by place or by name, still binds alike."""
    if released is None:
        return
    signature = inspect.signature(item)
    by_place = signature.bind_partial(*released["positional"]).arguments
    assert list(by_place) == released["positional"]
    signature.bind_partial(**dict.fromkeys(released["keywords"]))
    signature.bind(**dict.fromkeys(released["required"]))


@pytest.mark.parametrize(("release", "path"), cases("signatures"))
def test_a_released_name_takes_its_arguments(release, path):
    assert_takes(imported(path), recorded(release, "signatures")[path])


def test_every_offered_name_is_recorded():
    offered = {path for release in RELEASES for path in recorded(release, "offered")["interface"]}
    assert offered <= {path for _, path in cases("signatures")}


@pytest.fixture(scope="module")
def made():
    return objects()


@pytest.mark.parametrize(("release", "kind"), cases("attributes"))
def test_an_object_keeps_its_documented_attributes(release, kind, made):
    for name, arguments in recorded(release, "attributes")[kind].items():
        assert_takes(getattr(made[kind], name), arguments)


@pytest.mark.parametrize(("release", "case"), cases("solves"))
def test_a_method_takes_its_released_keywords_and_gives_the_same_answer(release, case):
    released = recorded(release, "solves")[case]
    problem = sl.Problem.synthetic("gaussian", 64, 26, 15, seed=1)
    result = sl.solve(problem, released["method"], **released["given"])
    row = sl.METHODS[released["method"]]
    assert {"K", "r", "omega"} & set(released["given"]) <= set(row.parameters)
    assert row.label and row.summary and result.x.shape == (64,)
    if released["method"] not in revised_since(release):
        assert fingerprint(result.x) == pytest.approx(released["x"], rel=1e-6)
        assert result.status == released["status"]


@pytest.mark.parametrize("option", ["rate", "unknown"])
def test_an_unknown_reading_option_is_a_signal_error(option, tmp_path):
    file, given = tmp_path / "a.csv", {option: 250}
    file.write_text("1\n2\n3\n4\n")
    for reader in (sl.open_recording, sl.read_signal, open_source):
        with pytest.raises(SignalError, match=f"no option '{option}'"):
            reader(file, **given)
    for options in (given, {"name": "II"}):
        with pytest.raises(SignalError, match="There is no option"):
            ecg_table(file, n=2, read_options=options, out=tmp_path / "out.csv", workers=1)
    assert not (tmp_path / "out.csv").exists()
