import numpy as np
import pytest
import wfdb

from tests.support.mirror import Site

COUNTS = np.random.default_rng(0).integers(-2000, 2000, (200_000, 2))
TRUTH = COUNTS[:, 1] / 200


@pytest.fixture
def tree(tmp_path):
    """A files tree with one made-up record, mitdb/rec, whose second lead is TRUTH."""
    folder = tmp_path / "site" / "mitdb" / "1.0.0"
    folder.mkdir(parents=True)
    (folder / "rec.hea").write_text("rec 2 360 200000\nrec.dat 16 200\nrec.dat 16 200\n")
    (folder / "rec.dat").write_bytes(COUNTS.astype("<i2").tobytes())
    (folder / "RECORDS").write_text("rec\n")
    wfdb.wrann("rec", "atr", np.arange(1, 500) * 360, ["N"] * 499, write_dir=str(folder))
    return tmp_path / "site"


@pytest.fixture
def use_as_physionet(use_mirror, monkeypatch):
    """Start a site and its bucket, and make them the defaults, with no mirror set."""

    def use(root):
        site = use_mirror(root, Site)
        monkeypatch.setattr("sortedl1.signals.physionet.mirror.DEFAULT_URL", site.url)
        monkeypatch.setattr("sortedl1.signals.physionet.mirror.BUCKET_URL", site.bucket.url)
        monkeypatch.delenv("SORTEDL1_PHYSIONET_URL")
        return site

    return use
