"""The ECG that ships with the package, so that a real signal needs no network."""

from sortedl1.runtime.paths import DATA
from sortedl1.signals.wfdb.records import WfdbRecording, open_wfdb

BUNDLED_RECORD = DATA / "ecg" / "mitdb208.hea"
BUNDLED_TITLE = "MIT-BIH Arrhythmia Database, record 208, lead MLII, 19:35 to 24:35"
BUNDLED_CREDIT = (
    "Moody and Mark, IEEE Eng. Med. Biol. 20(3), 2001; from PhysioNet (Pollard et al., "
    "Nature Health, 2026), under the Open Data Commons Attribution License 1.0."
)


def bundled_ecg() -> WfdbRecording:
    """Open five minutes of MIT-BIH record 208, lead MLII, at 360 Hz.

    Examples
    --------
    >>> bundled_ecg().channels[0]
    Channel(name='MLII', length=108000, fs=360.0, units='mV')
    """
    return open_wfdb(BUNDLED_RECORD)
