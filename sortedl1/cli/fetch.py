"""`sortedl1 fetch`: put PhysioNet records in the cache, ahead of a class."""

import argparse
import sys


def register(subparsers: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = subparsers.add_parser(
        "fetch",
        help="download PhysioNet records, to use them offline",
        description="Put whole PhysioNet records in the cache, and print the path of each header. "
        "SORTEDL1_CACHE moves the cache; SORTEDL1_PHYSIONET_URL names a mirror.",
    )
    parser.add_argument(
        "records",
        nargs="+",
        metavar="RECORD",
        help="such as mitdb/100 or ptbdb/patient001/s0010_re, or a PhysioNet URL",
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from sortedl1.signals.physionet import RemoteError, parse_address

    # Find a misspelt address now, not after the downloads before it.
    addresses = [parse_address(text) for text in arguments.records]
    failed = False
    for address in dict.fromkeys(addresses):
        try:
            _fetch(str(address))
        except RemoteError as error:
            if error.status not in (403, 404):
                raise
            print(f"sortedl1: {error}", file=sys.stderr)
            failed = True
    return 2 if failed else 0


def _fetch(record: str) -> None:
    from tqdm import tqdm

    from sortedl1.signals.physionet import fetch_record

    with tqdm(desc=record, unit="B", unit_scale=True) as bar:

        def show(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        try:
            header = fetch_record(record, show)
        except ValueError:
            bar.leave = False
            raise
    print(header)
