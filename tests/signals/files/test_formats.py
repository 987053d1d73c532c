"""Workbooks, EDF, MAT, NumPy, zip and WFDB files, against what was written into them."""

import datetime
import gzip
import io
import pickle
import zipfile

import edfio
import numpy as np
import openpyxl
import pytest
import scipy.io
import wfdb
from numpy.testing import assert_allclose, assert_array_equal

from sortedl1.signals import AmbiguousFileError, SignalError, Upload, open_recording, read_signal
from sortedl1.signals.files import input_files
from sortedl1.signals.recording import SignalWarning


def written(name, write):
    stream = io.BytesIO()
    write(stream)
    return Upload(name, stream.getvalue())


def zipped(files, name="files.zip"):
    def write(stream):
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
            for member, data in files.items():
                archive.writestr(member, data)

    return written(name, write)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return written("book.xlsx", book.save)


def mat(variables, **options):
    return written("a.mat", lambda stream: scipy.io.savemat(stream, variables, **options))


class TestWorkbooks:
    @pytest.mark.parametrize(
        "stamp",
        [
            lambda s: s,
            lambda s: datetime.timedelta(seconds=s),
            lambda s: datetime.datetime(2020, 1, 1) + datetime.timedelta(seconds=s),
        ],
    )
    def test_a_table_below_a_title_on_the_second_sheet(self, wave, stamp):
        rows = [[None, stamp(i / 250), None if i == 9 else v] for i, v in enumerate(wave)]
        heading = [["Jane Roe"], [], [None, "Time (s)", "II (mV)"]]
        signal = read_signal(workbook(About=[["Age", 45]], Data=heading + rows))
        assert (signal.name, signal.fs, signal.units) == ("II", 250, "mV")
        assert_array_equal(signal.samples, np.where(np.arange(600) == 9, np.nan, wave))

    def test_numbers_as_numbers_and_as_text(self):
        book = workbook(a=[[995], [1.004], [12]], b=[["0,5"], ["-1,25"], ["2"]])
        assert read_signal(book).samples.tolist() == [995, 1.004, 12]
        assert read_signal(book, sheet="B").samples.tolist() == [0.5, -1.25, 2]
        with pytest.raises(AmbiguousFileError, match="'a' or 'b'"):
            read_signal(book, sheet="c")


class TestEdf:
    @pytest.fixture
    def data(self, wave):
        signal = edfio.EdfSignal(wave * 1000, 100, label="ECG", physical_dimension="uV")
        edf = edfio.Edf([signal], patient=edfio.Patient(name="Jane_Roe"), annotations=[])
        return edf.to_bytes()

    def test_windows_and_privacy(self, data, wave, tmp_path):
        (tmp_path / "a.edf").write_bytes(data)
        recording = open_recording(tmp_path / "a.edf")
        assert_allclose(recording.read("ecg", 150, 451).samples, wave[150:451], atol=1e-4)
        assert "Roe" not in repr((recording.notes, recording.channels))

    def test_pauses_are_gaps(self, data, wave):
        for old, new in (
            (b"EDF+C", b"EDF+D"),
            (b"+5\x14\x14", b"+9\x14\x14"),
            (b"+4\x14\x14", b"+6\x14\x14"),
        ):
            data = data.replace(old, new)
        pause = np.full(200, np.nan)
        expected = np.r_[wave[:400], pause, wave[400:500], pause, wave[500:]]
        recording = open_recording(Upload("a.edf", data))
        for start, stop in ((0, 1000), (350, 650), (420, 500), (650, 901)):
            assert_allclose(recording.read(0, start, stop).samples, expected[start:stop], atol=1e-4)

    @pytest.mark.parametrize("micro", [b"\xb5V ", "µV".encode()])
    def test_the_micro_sign(self, data, wave, micro):
        signal = read_signal(Upload("a.edf", data.replace(b"uV ", micro, 1)))
        assert_allclose(signal.samples, wave, atol=1e-4)

    def test_bdf(self, wave):
        data = edfio.Bdf([edfio.BdfSignal(wave, 100, physical_dimension="mV")]).to_bytes()
        assert_allclose(read_signal(Upload("a.bdf", data)).samples, wave, atol=1e-5)

    def test_a_short_file_gives_its_whole_records(self, data, wave):
        with pytest.warns(SignalWarning, match="cut off"):
            recording = open_recording(Upload("a.edf", data[:-50]))
        assert_allclose(recording.read().samples, wave[:500], atol=1e-4)
        assert "the 5 that are whole" in recording.notes[-1]
        with pytest.raises(SignalError, match="cut off"):
            open_recording(Upload("a.edf", data[:800]))

    @pytest.mark.parametrize("change", [(b".", b","), (b"  ", b"\0\0")])
    def test_a_header_that_breaks_the_standard(self, data, wave, tmp_path, change):
        data = data[:768].replace(*change) + data[768:]
        (tmp_path / "a.edf").write_bytes(data)
        for file in (tmp_path / "a.edf", Upload("a", data)):
            assert_allclose(read_signal(file, "ECG").samples, wave, atol=1e-4)
        assert (tmp_path / "a.edf").read_bytes() == data


class TestArrays:
    @pytest.mark.parametrize("options", [{}, {"do_compression": True}, {"format": "4"}])
    def test_mat_with_a_rate_and_a_time(self, wave, options):
        variables = {"t": np.arange(600) / 360, "beats": [3, 90], "ecg": wave, "Fs": 360}
        signal = read_signal(mat(variables, **options))
        assert (signal.name, signal.fs) == ("ecg", 360)
        assert_array_equal(signal.samples, wave)

    def test_mat_struct_with_labels_and_units(self, wave):
        labels = np.array(["I", "aVF"], object)
        record = {"data": np.c_[wave, -wave], "srate": 500, "labels": labels, "units": "uV"}
        recording = open_recording(mat({"rec": record, "patient": "Jane Roe"}))
        assert (recording.read("avf").fs, recording.read("avf").units) == (500, "mV")
        assert_allclose(recording.read("avf").samples, -wave / 1000)
        assert "Roe" not in repr((recording.notes, recording.channels))

    @pytest.mark.parametrize("dtype", ["<f8", ">f4", "<i2"])
    @pytest.mark.parametrize("turn", [np.asarray, np.transpose])
    def test_npy(self, wave, dtype, turn):
        array = (np.c_[wave, -wave] * 1000).astype(dtype)
        file = written("a.npy", lambda stream: np.save(stream, turn(array)))
        assert_array_equal(read_signal(file, 1).samples, array[:, 1])

    def test_npy_with_time_in_its_first_column(self, wave):
        signal = read_signal(written("a", lambda s: np.save(s, np.c_[np.arange(600) / 250, wave])))
        assert signal.fs == 250
        assert_array_equal(signal.samples, wave)

    def test_a_ramp_is_a_signal(self):
        file = written("a.npy", lambda stream: np.save(stream, np.arange(40).reshape(2, 20)))
        assert read_signal(file).samples.tolist() == list(range(20))

    def test_npz(self, wave):
        file = written("a.npz", lambda s: np.savez_compressed(s, ecg=wave, fs=360, about={"a": 1}))
        assert read_signal(file).fs == 360
        assert_array_equal(read_signal(file, "ecg").samples, wave)

    @pytest.mark.parametrize("save", [np.save, np.savez, lambda s, a: pickle.dump(a, s)])
    def test_pickles_are_never_loaded(self, save, tmp_path):
        class Touch:
            def __reduce__(self):
                return (tmp_path / "ran").touch, ()

        with pytest.raises(SignalError, match="pickled"):
            read_signal(written("a.npy", lambda stream: save(stream, np.array([Touch(), 1]))))
        assert not (tmp_path / "ran").exists()

    @pytest.mark.parametrize(
        ("array", "cause"), [(np.ones(9) * 1j, "complex"), (np.ones((3, 4, 5)), r"\(3, 4, 5\)")]
    )
    def test_arrays_that_are_no_signal(self, array, cause):
        with pytest.raises(SignalError, match=cause):
            read_signal(written("a.npy", lambda stream: np.save(stream, array)))


class TestArchives:
    @pytest.fixture
    def record(self, wave, tmp_path):
        wfdb.wrsamp(
            "rec", 360, ["mV"], ["II"], wave[:, None], fmt=["16"], adc_gain=[1000], baseline=[0],
            write_dir=str(tmp_path),
        )  # fmt: skip
        return {name: (tmp_path / name).read_bytes() for name in ("rec.hea", "rec.dat")}

    def test_a_record_however_it_comes(self, record, wave, tmp_path):
        clutter = {"__MACOSX/._rec.hea": b"\x00\x05", "README.txt": b"Hello", "d/rec.atr": b""}
        ways = [
            *(tmp_path / name for name in ("rec", "rec.hea", "rec.dat")),
            [tmp_path / "rec.dat", tmp_path / "rec.hea"],
            [Upload("rec.dat", record["rec.dat"]), Upload("rec (1).hea", record["rec.hea"])],
            zipped({f"d/{name}": data for name, data in record.items()} | clutter),
        ]
        for way in ways:
            assert_allclose(read_signal(way, "II").samples, wave)

    @pytest.mark.parametrize("name", ["041s", "a103l", "03700181"])
    def test_real_records_in_a_zip(self, physionet_data, name):
        folder = physionet_data / "awkward"
        files = {p.name: p.read_bytes() for p in folder.glob(f"{name}*") if "no-len" not in p.name}
        truth = wfdb.rdrecord(str(folder / name), smooth_frames=False).e_p_signal[0]
        assert_allclose(read_signal(zipped(files)).samples, truth)

    def test_broken_records_are_refused_on_opening(self, record):
        broken = {
            "truncated": record | {"rec.dat": record["rec.dat"][:100]},
            "empty": record | {"rec.hea": b""},
            "length": record | {"rec.hea": record["rec.hea"].replace(b" 600", b" 99999999999")},
            "itself": {"rec.hea": b"rec/1 1 360 600\nrec 600\n"},
            "rec.dat is missing": {"rec.hea": record["rec.hea"]},
            r"needs its \.hea": {"rec.dat": record["rec.dat"]},
        }
        for cause, files in broken.items():
            with pytest.raises(SignalError, match=cause):
                open_recording(zipped(files))

    def test_an_uploaded_header_reaches_no_file_on_disk(self, record, tmp_path, monkeypatch):
        monkeypatch.chdir(tmp_path)
        absolute = record["rec.hea"].replace(b"rec.dat", bytes(tmp_path / "rec.dat"))
        for header in (record["rec.hea"], absolute):
            with pytest.raises(SignalError, match=r"missing|plain name"):
                open_recording(Upload(str(tmp_path / "rec.hea"), header))

    def test_several_recordings_are_offered(self, record):
        file = zipped(record | {"more/b.csv": b"1.5\n2.5\n"})
        with pytest.raises(AmbiguousFileError) as caught:
            open_recording(file)
        assert caught.value.choices == ("rec.hea", "more/b.csv")
        assert read_signal(file, member="b.csv").samples.tolist() == [1.5, 2.5]

    def test_gzip(self):
        assert read_signal(Upload("a.csv.gz", gzip.compress(b"1\n5\n"))).samples.tolist() == [1, 5]

    @pytest.mark.parametrize(
        "name", ["../a.csv", "d/../../a.csv", "/a.csv", "..\\a.csv", "C:/a.csv"]
    )
    def test_names_that_leave_the_folder(self, name):
        with pytest.raises(SignalError, match="leaves its folder"):
            open_recording(zipped({"good.csv": b"1\n2\n", name: b"1\n2\n"}))

    def test_limits(self, monkeypatch):
        monkeypatch.setattr(input_files, "MAX_UNPACKED_BYTES", 50_000)
        monkeypatch.setattr(input_files, "MAX_FILE_BYTES", 50_000)
        text, zeros = b"0\n" * 30_000, np.zeros(30_000)
        for file in (
            Upload("a.csv", text),
            Upload("a.gz", gzip.compress(text)),
            zipped({"a.csv": text}),
            written("a.npz", lambda stream: np.savez_compressed(stream, zeros)),
            mat({"x": zeros}, do_compression=True),
            workbook(a=[[1.5]] * 3000),
        ):
            with pytest.raises(SignalError, match="limit"):
                open_recording(file)
