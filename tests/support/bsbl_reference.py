"""BSBL-BO's recorded errors, and the problems that they were measured on.

bsbl_ecg.csv holds the PRD of BSBL-BO (pyBSBL; blocks of 32, 16 iterations, no pruning) in three
bases, on windows of PTB s0010_re and MIT-BIH 100, 119 and 208.
"""

from pathlib import Path

import numpy as np
import pandas as pd

import sortedl1 as sl
from tests.support.ecg_records import PTB, N, window


def bsbl_table() -> pd.DataFrame:
    table = pd.read_csv(Path(__file__).with_name("bsbl_ecg.csv"), dtype={"record": str})
    return table.assign(database=np.where(table.record == PTB, "PTB", "MIT-BIH"))


def problem_of(record: str, channel: int, index: int, m: int) -> sl.Problem:
    truth = window(record, channel, index)
    Phi = np.random.default_rng(m).standard_normal((m, N)) / np.sqrt(m)
    return sl.Problem(Phi, Phi @ truth, sl.Wavelet(N), truth)


def problems_of(rows: pd.DataFrame) -> list[sl.Problem]:
    return [problem_of(*row) for row in rows[["record", "channel", "window", "m"]].to_numpy()]
