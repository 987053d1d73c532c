"""Our ECG tables against the published ones: every row's margin, and every column's agreement.

Target: `adaptive` beats the best published figure in all 45 rows. It reads the stored results
unless told to recompute them, which takes about twenty minutes of one core.
"""

import argparse

from sortedl1.cli.study_report import ProgressBar
from sortedl1.studies import (
    against_published,
    ecg_table,
    stored_results,
)
from sortedl1.studies.published import UNIT_NOTE, agreement
from tests.support.ecg_records import PTB, record
from tests.support.published_margins import margins


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--recompute", action="store_true", help="solve every window again")
    parser.add_argument("--windows", type=int, help="with --recompute: only so many a channel")
    arguments = parser.parse_args()
    if arguments.recompute:
        with ProgressBar("", quiet=False) as bar:
            results = ecg_table(record(PTB), windows=arguments.windows, progress=bar)
    else:
        results = stored_results("ecg-table")
    means = agreement(against_published(results.study, results.summary))
    print(means.to_string(index=False, float_format="{:.3f}".format, na_rep="–"), end="\n\n")
    rows = margins(results)
    formats = {"margin": "{:+.1%}".format}
    print(rows.to_string(index=False, float_format="{:.3f}".format, formatters=formats))
    won = int((rows["margin"] > 0).sum())
    print(f"\n{UNIT_NOTE}")
    print(
        f"adaptive beats the best published figure in {won} of {len(rows)} rows (target: 45). "
        f"Margin: least {rows['margin'].min():.1%}, median {rows['margin'].median():.1%}."
    )
    return 0 if won == 45 else 1


if __name__ == "__main__":
    raise SystemExit(main())
