"""The Whole record page of sortedl1: prints its table, and saves each method's reconstruction."""

import sortedl1 as sl
from sortedl1.whole_record import reconstruct_lead, save_lead, standings
from sortedl1.signals.bundled import bundled_ecg

recording = bundled_ecg()
signal = recording.read(0, 3600, 4320)

settings = {
    'sequence': {'n': 64, 'start': 3600, 'm': 24, 'sensing': 'gaussian', 'seed': 0, 'snr_db': None, 'wavelet': 'db10', 'level': None},
    'multi-level': {'n': 64, 'start': 3600, 'm': 24, 'sensing': 'gaussian', 'seed': 0, 'snr_db': None, 'wavelet': 'db10', 'level': None},
}

results = [reconstruct_lead(signal, method, **given) for method, given in settings.items()]
print(standings(results))
for result in results:
    save_lead(result, f"reconstructed-{result.method}.csv", overwrite=True)
