"""The tables behind a teaching figure: one record computes, downloads and scripts each of them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, is_dataclass
from functools import cache, partial
from typing import Any

import pandas as pd

from dashboard.kit.downloads import Download, offer_files
from dashboard.kit.scripts import call_code, multiline_code, python_script

_ABOUT = "Computes the tables that the page draws, prints them, and saves them as CSV."
_SAVE_TABLES = """\
for name, table in tables.items():
    print(name, table, sep="\\n", end="\\n\\n")
    table.to_csv(f"{name}.csv", index=False)
"""


@dataclass(frozen=True)
class Table:
    """A call to the library and what makes its table; the arguments' reprs must be valid Python."""

    function: Callable[..., pd.DataFrame]
    arguments: Mapping[str, Any]
    make: Callable[[], pd.DataFrame]

    def csv(self) -> str:
        return self.make().to_csv(index=False)


class Tables:
    """Everything that one screen has computed, by the name of its file."""

    def __init__(self) -> None:
        self._tables: dict[str, Table] = {}

    def quick(self, name: str, function: Callable[..., pd.DataFrame], **given: Any) -> pd.DataFrame:
        """Return `function(**given)`."""
        self.later(name, function, **given)
        return self._tables[name].make()

    def later(self, name: str, function: Callable[..., pd.DataFrame], **given: Any) -> None:
        """Offer `function(**given)`, and compute it only if it is downloaded."""
        self._tables[name] = Table(function, given, cache(partial(function, **given)))

    def script(self, title: str) -> str:
        """Return a script that writes the same files as the Save menu."""
        tables = self._tables.values()
        needed: list[Any] = [table.function for table in tables]
        needed += [type(v) for table in tables for v in table.arguments.values() if is_dataclass(v)]
        imports = sorted({f"from {item.__module__} import {item.__name__}" for item in needed})
        calls = [
            f'"{name}": {call_code(table.function.__name__, keywords=table.arguments)}'
            for name, table in self._tables.items()
        ]
        tables_code = multiline_code("tables = {", calls, "}")
        return python_script(f"{title}.\n\n{_ABOUT}\n", imports, tables_code, _SAVE_TABLES)

    def files(self, title: str) -> dict[str, Callable[[], str]]:
        """Return what writes each download, by its file name."""
        csvs = {f"{name}.csv": table.csv for name, table in self._tables.items()}
        return {**csvs, "figure.py": lambda: self.script(title)}

    def offer(self, title: str) -> None:
        """List the files in the Save menu; a file is written only when it is asked for."""
        downloads = []
        for name, write in self.files(title).items():
            what = "a script that computes every table" if name.endswith(".py") else "a table"
            downloads.append(Download(name, write, help=f"Saves {what}."))
        offer_files(downloads)
