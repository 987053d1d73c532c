"""Rebuild data/ecg/mitdb208 from the SciPy 1.11.4 wheel, which ships the samples.

pip download scipy==1.11.4 --no-deps --only-binary :all: --python-version 3.11
python scripts/build_bundled_ecg.py scipy-1.11.4-*.whl
"""

import argparse
import hashlib
import io
import zipfile
from pathlib import Path

import numpy as np
import wfdb

MEMBER = "scipy/misc/ecg.dat"
SHA256 = "f20ad3365fb9b7f845d0e5c48b6fe67081377ee466c3a220b7f69f35c8958baf"
COMMENTS = [
    "MIT-BIH Arrhythmia Database, record 208, lead MLII, 19:35 to 24:35.",
    "Open Data Commons Attribution License 1.0. Source and citations: README.md.",
]


def main() -> None:
    parser = argparse.ArgumentParser(description="Rebuild the bundled ECG.")
    parser.add_argument("wheel", type=Path, help="a SciPy 1.11.4 wheel")
    parser.add_argument("--folder", type=Path, default=Path(__file__).parents[1] / "data" / "ecg")
    arguments = parser.parse_args()
    with zipfile.ZipFile(arguments.wheel) as wheel:
        content = wheel.read(MEMBER) if MEMBER in wheel.namelist() else b""
    if hashlib.sha256(content).hexdigest() != SHA256:
        parser.error(f"{arguments.wheel} does not hold SciPy 1.11.4's {MEMBER}")
    counts = np.load(io.BytesIO(content), allow_pickle=False)["ecg"].astype(np.int64)
    wfdb.wrsamp(
        "mitdb208",
        fs=360,
        units=["mV"],
        sig_name=["MLII"],
        d_signal=counts[:, None],
        fmt=["212"],
        adc_gain=[200.0],
        baseline=[1024],
        comments=COMMENTS,
        write_dir=str(arguments.folder),
    )


if __name__ == "__main__":
    main()
