import io
import zipfile
from html import unescape
from pathlib import Path

import numpy as np
import pytest

import sortedl1 as sl
from tests.dashboard.pages import (
    choose_signal,
    go_to,
    messages,
    open_page,
    rows,
    scores,
    settings,
    slots,
    stage,
    words,
)

INPUTS = Path(__file__).parents[2] / "signals" / "files" / "inputs"
SMALL = "signal=upload&n=64&m=32&methods=l1&wavelet=db4&level=2"
RECORD = {
    "r.hea": b"r 1 360 200\nr.dat 16 200 12 0 0 0 0 II\n",
    "r.dat": (200 * np.sin(np.arange(200) / 5)).astype("<i2").tobytes(),
}


def upload(app, files):
    given = [(name, data, "application/octet-stream") for name, data in files.items()]
    if not app.main.file_uploader:
        choose_signal(app, "upload")
    app.main.file_uploader[0].set_value(given).run()
    assert not app.exception
    return app


def sample(name):
    return {name: (INPUTS / name).read_bytes()}


def shown(app):
    items = [*app.caption, *app.markdown, *app.title]
    said = " ".join(item.value for item in items).replace("\\", "")
    return said + messages(app) + words(slots(app).get("heading"))


def control(app, label):
    return next(w for w in [*app.selectbox, *app.number_input, *app.text_input] if w.label == label)


def press(app, label):
    return next(button for button in app.button if button.label == label).click().run()


def previewed(app):
    return press(app, "Preview how it is read")


def test_the_preview_shows_the_rows_as_understood():
    app = upload(open_page(SMALL), sample("devices/millisec_time.txt"))
    assert not app.dataframe
    table = previewed(app).dataframe[0].value
    assert list(table) == ["Time (s)", "ECG (.05 - 35 Hz) (mV)", "Pulse (mV)"]
    assert table.iloc[1].tolist() == pytest.approx([0.002, -0.073, -96])
    control(app, "Sampling rate (Hz)").set_value(100.0).run()
    assert app.dataframe[0].value.iloc[1, 0] == 0.01


@pytest.mark.filterwarnings("ignore::sortedl1.signals.SignalWarning")
@pytest.mark.parametrize(
    "names", [["edf_fewer_records.edf"], ["wfdb_one_short/s1.hea", "wfdb_one_short/s1.dat"]]
)
def test_a_short_file_is_solved_under_a_warning(names):
    files = {name: (INPUTS / "devices" / name).read_bytes() for name in names}
    app = upload(open_page(SMALL), files)
    assert "its header" in app.warning[0].value and scores(app)


def test_a_question_about_the_first_line():
    noise = np.random.default_rng(0).normal(size=99)
    app = upload(open_page(SMALL), {"a.csv": "\n".join(map(str, [0, *noise])).encode()})
    control(app, "First line").set_value("2").run()
    assert "99 samples" in shown(app) and control(previewed(app), "First line").value == 2


def test_the_page_solves_what_the_library_reads():
    app = upload(open_page(SMALL), sample("watch_en.csv"))
    samples = sl.read_signal(INPUTS / "watch_en.csv").samples[:64]
    problem = sl.Problem.measure(samples, 32, wavelet="db4", level=2)
    assert scores(app)["l1"] == pytest.approx(sl.metrics.mse(sl.solve(problem, "l1").x, samples))
    assert "1,100 samples, 512 Hz, mV" in shown(app)
    assert "Example" not in shown(app) and "1970" not in shown(app)


def test_corrections_apply_and_end_with_the_file():
    app = previewed(upload(open_page(SMALL), sample("one_column.txt")))
    before = scores(app)["l1"]
    control(app, "Sampling rate (Hz)").set_value(360.0).run()
    control(app, "Unit in the file").set_value("V").run()
    assert "360 Hz, mV" in shown(app)
    assert scores(app)["l1"] == pytest.approx(before * 1e6)
    control(app, "First line").set_value(5000).run()
    assert "ends before “First line”" in messages(app)
    assert scores(press(app, "Undo corrections"))["l1"] == before
    control(app, "Sampling rate (Hz)").set_value(360.0).run()
    assert "250 Hz" in shown(upload(app, sample("spreadsheet_de.csv")))


def test_an_ambiguous_file_asks():
    text = "".join(f"{10 + i % 7},{i % 10}\n" for i in range(100))
    app = upload(open_page(SMALL), {"a.csv": text.encode()})
    assert "decimal comma" in messages(app) and not scores(app)
    control(app, "Separator").set_value("none").run()
    assert "one column, with a decimal comma" in shown(previewed(app)) and scores(app)


def test_a_record_may_arrive_file_by_file():
    app = upload(open_page(SMALL), {"r.hea": RECORD["r.hea"]})
    assert "r.dat is missing" in messages(app)
    assert "200 samples, 360 Hz, mV" in shown(upload(app, {"r.dat": RECORD["r.dat"]}))


def test_a_zip_offers_its_recordings():
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for name, data in (RECORD | sample("opensignals.txt")).items():
            archive.writestr(name, data)
    app = upload(open_page(SMALL), {"all.zip": stream.getvalue()})
    assert "lead II" in shown(app)
    control(app, "Recording").set_value("opensignals.txt").run()
    assert "channel A2" in shown(app)


def test_a_gap_offers_the_nearest_whole_window():
    lines = [f"{i / 100},{np.sin(i / 5):.3f}\n" for i in range(200) if i != 20]
    app = upload(open_page(SMALL), {"a.csv": "".join(lines).encode()})
    assert "gap" in messages(app) and not scores(app)
    assert 'start": "21' in unescape(slots(app)["verdict"])
    assert scores(control(app, "Window start (sample)").set_value(21).run())


def test_an_upload_follows_its_visitor_and_no_other():
    app = previewed(upload(open_page(SMALL), sample("one_column.txt")))
    control(app, "Sampling rate (Hz)").set_value(360.0).run()
    before = scores(app)
    for view in ("whole_record", "geometry", "explore"):
        go_to(app, view).run()
        assert ("360 Hz" in shown(app)) == (view != "geometry")
    assert scores(app) == before
    assert "one_column" not in shown(open_page(SMALL))
    assert not scores(press(app, "Remove"))


def test_a_file_takes_nothing_from_the_last_source_and_waits_while_another_is_shown():
    app = choose_signal(open_page("n=64&m=26&s=9&K=9&methods=l1"), "upload")
    assert "reload" not in messages(app)
    app = upload(app, {"r.csv": "\n".join(map(str, np.sin(np.arange(64) / 5))).encode()})
    assert settings(app) == {"seed": "0", "methods": "l1", "signal": "upload"}
    assert not app.main.file_uploader
    before = scores(app)
    choose_signal(choose_signal(app, "synthetic"), "upload")
    assert scores(press(app, r"Use r\.csv again")) == before
    assert "Choose a file to try" in messages(open_page("signal=upload"))


def test_a_name_is_only_text(tmp_path):
    text = "t,<img src=y> **ecg**\n" + "".join(
        f"{i / 100},{np.sin(i / 5):.3f}\n" for i in range(99)
    )
    app = upload(open_page(SMALL), {f"{tmp_path}/*a*.csv": text.encode()})
    assert scores(app) and not list(tmp_path.iterdir())
    assert "&lt;img src=y&gt; **ecg**" in slots(app)["heading"]
    assert any(item.value.startswith(r"**\*a\*\.csv**") for item in app.markdown)


@pytest.mark.parametrize("data", [b"", b"%PDF-1.7", b"PK\x03\x04", b"Dear colleague"])
def test_a_file_that_is_no_signal_is_explained(data):
    assert messages(upload(open_page(SMALL), {"a.csv": data})).startswith("a.csv: ")


class TestProblems:
    A = np.random.default_rng(0).normal(size=(20, 40))
    x = np.r_[2.0, -1.0, np.zeros(38)]

    def page(self, **variables):
        np.savez(stream := io.BytesIO(), **variables)
        return upload(open_page("signal=problem&methods=l1"), {"p.npz": stream.getvalue()})

    def test_with_and_without_the_truth(self):
        app = self.page(A=self.A, b=self.A @ self.x, x=self.x)
        assert scores(app)["l1"] < 1e-20
        control(press(app, "How it is read"), "Truth").set_value("none").run()
        assert "2 nonzeros · residual" in rows(app)[0]["text"]
        assert "MSE" not in repr(slots(app))

    def test_it_asks_which_vector_is_b(self):
        app = self.page(A=self.A, one=self.A @ self.x, two=self.A[:, 3])
        assert "Several variables could be b" in messages(app)
        assert scores(control(app, "Measurements b").set_value("one").run())

    def test_a_workspace_with_an_overcomplete_basis_in_every_view(self):
        Psi = np.random.default_rng(1).normal(size=(40, 70))
        signal = Psi[:, 3] - 2 * Psi[:, 60]
        np.savez(stream := io.BytesIO(), Phi=self.A, Psi=Psi, y=self.A @ signal, x=signal)
        app = open_page("signal=upload&methods=multi-level&K=5&moment=1")
        app = upload(app, {"p.npz": stream.getvalue()})
        assert "basis Psi, with the truth" in shown(app)
        for view in ("player", "map", "rows", "convergence", "coefficients", "table"):
            app.query_params["view"] = view
            assert not app.run().exception and not stage(app)[0].get("error")
            assert scores(app)["multi-level"] < 1e-20

    def test_a_misfit_is_explained(self):
        assert "transposed" in messages(self.page(A=self.A.T, b=self.A @ self.x))
