"""The lines with which a downloaded script loads the plugins that it needs."""

from collections.abc import Iterable

from sortedl1 import METHODS
from sortedl1.methods.plugins import plugin_file


def plugin_code(methods: Iterable[str]) -> str:
    """Name each file alone, since a visitor must not learn the server's folders."""
    files = (plugin_file(METHODS[name]) for name in methods if name in METHODS)
    return "\n".join(dict.fromkeys(f"sl.load_plugin({file.name!r})" for file in files if file))
