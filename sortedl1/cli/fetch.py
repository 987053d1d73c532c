"""`sortedl1 fetch`: put PhysioNet records in the cache, ahead of a class."""

import argparse
import sys


def register(subparsers: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = subparsers.add_parser(
        "fetch",
        help="download PhysioNet records, to use them offline",
        description="Put whole PhysioNet records in the cache, with their beats, and print where "
        "each is. An interrupted fetch resumes. SORTEDL1_CACHE moves the cache; "
        "SORTEDL1_PHYSIONET_URL names a mirror.",
    )
    parser.add_argument(
        "records",
        nargs="+",
        metavar="RECORD",
        help="such as mitdb/100, apnea-ecg/a01 or adfecgdb/r01.edf, or a PhysioNet URL",
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from sortedl1.signals.physionet import RemoteError, parse_address
    from sortedl1.signals.recording import SignalError

    # Find a misspelt address now, not after the downloads before it.
    for record in arguments.records:
        parse_address(record)
    failed = False
    for record in dict.fromkeys(arguments.records):
        try:
            _fetch(record)
        except SignalError as error:
            # What is wrong with one record need not stop the others; a dead connection would.
            if isinstance(error, RemoteError) and error.status not in (403, 404):
                raise
            print(f"sortedl1: {error}", file=sys.stderr)
            failed = True
    return 2 if failed else 0


def _fetch(record: str) -> None:
    from tqdm import tqdm

    from sortedl1.signals.physionet import fetch_record, open_physionet

    recording = open_physionet(record)
    print(recording.version_note, file=sys.stderr)
    with tqdm(desc=str(recording.address), unit="B", unit_scale=True) as bar:

        def show(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        try:
            header = fetch_record(recording.address.exact, show)
        except ValueError:
            bar.leave = False
            raise
    print(header)
