"""Make the manual's pictures in docs/pictures."""

import argparse
from pathlib import Path

from scripts.pictures.catalogue import FOLDER, PICTURES
from scripts.pictures.studio import Studio


def main() -> None:
    files = {Path(file).stem: file for file in PICTURES}
    parser = argparse.ArgumentParser(prog="python -m scripts.pictures", description=__doc__)
    parser.add_argument(
        "names", nargs="*", metavar="NAME", help=f"by default, all of: {', '.join(files)}"
    )
    parser.add_argument("--output", type=Path, default=FOLDER, help="another folder to write to")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.names if name not in files]:
        parser.error(f"no picture is called {', '.join(unknown)}; choose from {', '.join(files)}")
    arguments.output.mkdir(parents=True, exist_ok=True)
    with Studio() as studio:
        for name in arguments.names or files:
            path = arguments.output / files[name]
            PICTURES[path.name](studio, path)
            print(f"Wrote {path}: {path.stat().st_size / 1000:.0f} KB", flush=True)


if __name__ == "__main__":
    main()
