"""The manual's own examples, so that a picture shows what its page's code does."""

import io
import re
import tempfile
from collections.abc import Iterator
from contextlib import chdir, contextmanager, redirect_stdout
from pathlib import Path
from typing import Any

DOCS = Path(__file__).resolve().parents[2] / "docs"


def examples(page: str) -> list[str]:
    """Return the blocks of Python on a page such as ``guides/own-problem.md``."""
    return re.findall(r"^```python\n(.*?)^```", (DOCS / page).read_text("utf-8"), re.M | re.S)


@contextmanager
def examples_run(page: str) -> Iterator[tuple[Path, dict[str, Any]]]:
    """Run a page's examples in a temporary folder; give that folder and their variables."""
    names: dict[str, Any] = {}
    with tempfile.TemporaryDirectory() as folder:
        with chdir(folder), redirect_stdout(io.StringIO()):
            for example in examples(page):
                exec(example, names)
        yield Path(folder), names
