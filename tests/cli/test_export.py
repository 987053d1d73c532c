"""`sortedl1 export`, as far as it goes without a browser."""

import math
import signal

import numpy as np
import pytest

from dashboard.lecture.export import grid, recording
from dashboard.lecture.export.link import open_link, split_link
from dashboard.lecture.export.plan import opening_frames, plan_screens
from dashboard.views.learn.syllabus import LESSON, LESSONS
from sortedl1.cli import main
from sortedl1.signals.bundled import BUNDLED_CREDIT
from sortedl1.signals.physionet import PHYSIONET_CITATION

SMALL = "n=32&m=16&s=7&K=5&methods=l1,two-level,multi-level"


@pytest.mark.parametrize(
    ("link", "page"),
    [
        ("K=4", ""),
        ("?K=4", ""),
        ("localhost:8501?K=4", ""),
        ("http://127.0.0.1:8501/?K=4", ""),
        ("learn?K=4", "learn"),
        ("https://lab.test/course/learn/?K=4#top", "learn"),
    ],
)
def test_a_link_may_be_whole_or_only_its_end(link, page):
    assert split_link(link) == (page, {"K": "4"})


def test_a_bare_link_is_the_opening_example():
    values = open_link("", pytest.fail).values
    assert (values["s"], values["K"]) == (47, 40)


def test_the_bundled_ecg_is_credited():
    stage = open_link("signal=ecg&n=64&m=32&methods=l1", pytest.fail)
    (screen,) = stage.scene.screens(stage.values, False)
    assert BUNDLED_CREDIT in screen.credit and not screen.private


def test_a_physionet_record_is_saved_with_its_credit(mirror, tmp_path):
    link = "signal=physionet&record=mitdb/119&n=64&m=32&wavelet=haar&methods=l1,two-level"
    assert main(["export", link, "--grid", "4", "--out", str(tmp_path / "page.html")]) == 0
    footer = (tmp_path / "page.html").read_text("utf-8").split("footer>")[1]
    assert "MIT-BIH Arrhythmia, version 1.0.0, record 119" in footer
    assert "Open Data Commons" in footer and "Moody GB" in footer and PHYSIONET_CITATION in footer
    assert "record=mitdb" in footer and mirror.url not in footer


def test_a_slider_of_a_method_that_is_not_shown_stays_fixed():
    stage = open_link("n=32&m=16&s=7&methods=l1,two-level", pytest.fail)
    (frame,) = opening_frames(stage, False, lambda *_: None)
    assert frame.default_sliders == ["K", "omega"]


def test_a_lessons_prediction_is_on_the_coarsest_grid():
    stage = open_link("/learn?l_lesson=landscape", pytest.fail)
    assert len(stage.scene.screens(stage.values, True)) == len(LESSON.options)
    (plan,) = plan_screens(opening_frames(stage, False, lambda *_: None), None, 2)
    for name, value in LESSONS["landscape"].prediction.test.items():
        assert value in map(float, plan.sliders[name])


def test_a_thinned_grid_keeps_its_size_and_the_required_values():
    rng = np.random.default_rng(0)
    for _ in range(200):
        most = dict(zip("abc", rng.integers(2, 60, 3).tolist(), strict=True))
        size = int(rng.integers(8, 500))
        counts = grid.counts(most, dict.fromkeys(most, 2), {"a": 4}, size)
        points = math.prod(counts.values())
        assert points <= size
        for name, count in counts.items():
            assert count == most[name] or points // count * (count + 1) > size
            required = set(rng.integers(0, most[name], 2).tolist())
            kept = grid.thinned(range(most[name]), required, count)
            assert required <= set(kept) and kept == sorted(set(kept)) and len(kept) == count


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([SMALL, "--vary", "K,gamma"], "no slider 'gamma' to vary. Its sliders are: K, r, omega"),
        ([SMALL, "--grid", "1"], "--grid"),
        ([SMALL, "--grid", "100000"], "a page holds at most 20,000"),
        (["signal=upload"], "cannot carry your file"),
        ([f"/phase_transition?{SMALL}"], "Only Explore, Geometry and Learn"),
        ([f"/lern?{SMALL}"], "no page 'lern'"),
    ],
)
def test_a_refusal_names_its_cause_and_writes_nothing(
    arguments, cause, tmp_path, capsys, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    assert main(["export", *arguments]) == 2
    assert cause in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []


def test_a_page_of_too_many_bytes_is_refused_before_it_is_recorded(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(recording, "MAX_BYTES", 100_000)
    monkeypatch.setattr(recording, "solve_on_threads", lambda *_: pytest.fail("It has started."))
    assert main(["export", SMALL, "--out", str(tmp_path / "page.html")]) == 2
    assert "would take about" in capsys.readouterr().err


def test_neither_a_refusal_nor_cancelling_touches_an_existing_file(tmp_path, monkeypatch):
    def interrupt(*_):
        signal.raise_signal(signal.SIGINT)
        return []

    path = tmp_path / "page.html"
    path.write_text("mine")
    monkeypatch.setattr(recording._Recorder, "add_timelines", interrupt)
    arguments = ["export", SMALL, "--vary", "K", "--grid", "2", "--out", str(path)]
    assert main(arguments) == 2
    assert main([*arguments, "--force"]) == 130
    assert list(tmp_path.iterdir()) == [path] and path.read_text() == "mine"
