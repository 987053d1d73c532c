"""The first window of mitdb/100 over a line of 20 KB/s, from a site that redirects to its bucket.

The page's time runs from a click on Fetch, with an empty cache, until the window has been recovered
and its scores are on screen; the first request for each file meets a 502. The library's time is
that of opening the record and reading the window, against wfdb's with no 502, which it would not
survive. A second window is then read while the whole lead is being fetched for the strip.
"""

import os
import sys
import tempfile
import threading
import time
from contextlib import closing, suppress
from pathlib import Path

import wfdb

from benchmarks.common import timed
from sortedl1.signals.envelope import channel_envelope
from sortedl1.signals.physionet import RemoteError, open_physionet
from tests.support.browser import chromium, serve, settle, visitor
from tests.support.ecg_records import N
from tests.support.mirror import Site

RATE = 20_000
TARGET = 10.0
RECORD = "mitdb/100"


def on_the_page(site: Site) -> float:
    """Return the seconds from the click to the scores."""
    site.flaky = True
    with serve() as server, chromium() as browser, visitor(browser) as page:
        # A visitor arrives at the first page, during which the kernels are loaded.
        for query in ("", f"?signal=physionet&record={RECORD}"):
            page.goto(f"{server.url}/{query}")
            settle(page)
        start = time.perf_counter()
        page.get_by_role("button", name="Fetch").first.click()
        page.get_by_role("heading", name="samples of MLII").wait_for()
        page.locator("[data-method=multi-level][data-mse]").first.wait_for()
        return time.perf_counter() - start


def in_the_library(site: Site) -> dict[str, float]:
    """Return the seconds for a window: wfdb's, ours, and ours beside the strip's download."""
    wfdb.set_db_index_url(site.url)
    theirs, _ = timed(lambda: wfdb.rdrecord("100", pn_dir="mitdb/1.0.0", sampto=N))
    ours, _ = timed(lambda: open_physionet(RECORD).read(0, 0, N))
    recording = open_physionet(RECORD)

    def strip() -> None:
        with suppress(RemoteError):
            channel_envelope(recording, 0)

    threading.Thread(target=strip, daemon=True).start()
    beside, _ = timed(lambda: recording.read(0, 500_000, 500_000 + N))
    return {"wfdb.rdrecord": theirs, "open_physionet": ours, "beside the strip": beside}


def main() -> int:
    if not (data := os.environ.get("SORTEDL1_TEST_DATA")):
        raise SystemExit("Set SORTEDL1_TEST_DATA to a folder with files/mitdb/1.0.0/100.*")
    times: dict[str, float] = {}
    for measure in (lambda site: {"page": on_the_page(site)}, in_the_library):
        with (
            closing(Site(Path(data, "files"))) as site,
            tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as cache,
        ):
            site.bucket.rate = RATE
            os.environ.update(SORTEDL1_PHYSIONET_URL=site.url, SORTEDL1_CACHE=cache)
            times |= measure(site)
    for name, seconds in times.items():
        print(f"{name:17} {seconds:5.2f} s")
    print(f"Target for the page: at most {TARGET:g} s")
    return int(times["page"] > TARGET)


if __name__ == "__main__":
    sys.exit(main())
