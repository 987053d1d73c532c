"""Take the README's screenshot: Explore with the bundled ECG, all else at its default."""

import argparse
from pathlib import Path

from benchmarks.browser import chromium, serve, settle, visitor


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    usual = Path(__file__).resolve().parent.parent / "docs" / "screenshot.png"
    parser.add_argument("--output", type=Path, default=usual)
    parser.add_argument("--page", default="/?signal=ecg", help="the path and query to show")
    arguments = parser.parse_args()
    with (
        serve() as server,
        chromium() as browser,
        visitor(browser, device_scale_factor=1.5, color_scheme="light") as page,
    ):
        page.goto(server.url + arguments.page)
        settle(page)
        page.screenshot(path=arguments.output)
    print(f"Wrote {arguments.output}")


if __name__ == "__main__":
    main()
