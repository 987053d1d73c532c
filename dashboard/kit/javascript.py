"""An ES module and all that it imports, as one script that needs no server.

Each module keeps a scope of its own. Nothing is fetched, so nothing is cached that an upgrade
would outdate. Importing the modules one by one, even from memory, would delay the first frame.
"""

import re
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

_IMPORT = re.compile(r'^import (\{[\w\s,]+\}) from "([^"]+)";', re.MULTILINE)
_EXPORT = re.compile(r"^export ((?:async function|function|class|const) ([\w$]+))", re.MULTILINE)
_DEFAULT = re.compile(r"^export default (?=function \()", re.MULTILINE)
_UNSUPPORTED = re.compile(r"^(?:import|export)\b.*|^const \{[\w\s,]+ as .*", re.MULTILINE)


@cache
def module_script(entry: Path) -> str:
    """Return one module with the default export of `entry`, a function, under the name `main`.

    It serves as the `js` of a Streamlit component, and is safe inside `<script type="module">`.
    A module may import names by a relative path, with no cycle, and export its declarations.
    """
    imports: dict[Path, list[Path]] = {}
    texts: dict[Path, str] = {}
    unread = [entry.resolve()]
    while unread:
        if (path := unread.pop()) not in texts:
            texts[path] = path.read_text(encoding="utf-8")
            imports[path] = [_imported(path, found) for found in _IMPORT.finditer(texts[path])]
            unread += imports[path]
    order = TopologicalSorter(imports).static_order()
    names = {path: f"$module{i}" for i, path in enumerate(order)}
    script = "".join(_scoped(path, texts[path], names) for path in names)
    script += f"const main = {names[entry.resolve()]}.$default;\nexport default main;\n"
    return re.sub(r"<(?=/script|!--)", r"<\\", script, flags=re.IGNORECASE)


def _imported(importer: Path, statement: re.Match[str]) -> Path:
    return (importer.parent / statement[2]).resolve()


def _scoped(path: Path, text: str, names: dict[Path, str]) -> str:
    """Return a module as a function, called at once, that returns its exports."""
    text = _IMPORT.sub(lambda found: f"const {found[1]} = {names[_imported(path, found)]};", text)
    text = _DEFAULT.sub("export const $default = ", text)
    exported = [found[2] for found in _EXPORT.finditer(text)]
    text = _EXPORT.sub(r"\1", text)
    if unsupported := _UNSUPPORTED.search(text):
        raise ValueError(f"{path.name} imports or exports in an unsupported way: {unsupported[0]}")
    return f"const {names[path]} = (() => {{\n{text}\nreturn {{ {', '.join(exported)} }};\n}})();\n"
