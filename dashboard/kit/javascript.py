"""An ES module and all that it imports, as one script that needs no server.

The script carries each module's text, and the browser imports them from memory as the separate
modules that they are. So nothing is fetched, and nothing is cached that an upgrade would outdate.
"""

import json
import re
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

_LOADER = Path(__file__).with_name("browser") / "load-modules.js"
# A static import or re-export, at the start of a line and in double quotes, as Biome writes it.
_IMPORT = re.compile(r'^((?:import|export)\s(?:[\w\s{},*$]+\sfrom\s)?")([^"]+)(?=";)', re.MULTILINE)


@cache
def module_script(entry: Path) -> str:
    """Return a module whose default export calls that of `entry`, and returns a promise.

    It serves as the `js` of a Streamlit component, and is safe inside `<script type="module">`,
    where later lines can call it as `main`. Imports must be relative, and form no cycle.
    """
    modules = _read_with_imports(entry.resolve())
    imports = {
        path: [part for part in parts if isinstance(part, Path)] for path, parts in modules.items()
    }
    order = list(TopologicalSorter(imports).static_order())
    texts = [
        [order.index(part) if isinstance(part, Path) else part for part in modules[path]]
        for path in order
    ]
    listed = json.dumps(texts).replace("<", "\\u003c")
    # No `await` at the top level: Safari fails if such a module is imported twice at once.
    return (
        f"{_LOADER.read_text(encoding='utf-8')}\n"
        f"const entry = loadModules({listed});\n"
        "export default async function main(...given) { return (await entry).default(...given); }\n"
    )


def _read_with_imports(entry: Path) -> dict[Path, list[str | Path]]:
    modules: dict[Path, list[str | Path]] = {}
    unread = [entry]
    while unread:
        if (path := unread.pop()) not in modules:
            modules[path] = _split_at_imports(path)
            unread += [part for part in modules[path] if isinstance(part, Path)]
    return modules


def _split_at_imports(path: Path) -> list[str | Path]:
    """Return a module's text in pieces, with each imported file in the place of its name."""
    text = path.read_text(encoding="utf-8")
    parts: list[str | Path] = []
    start = 0
    for found in _IMPORT.finditer(text):
        parts += [text[start : found.start(2)], (path.parent / found[2]).resolve()]
        start = found.end(2)
    # The last line names the module in the browser's debugger.
    return [*parts, f"{text[start:]}\n//# sourceURL=sortedl1/{'/'.join(path.parts[-3:])}\n"]
