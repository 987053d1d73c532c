"""What the socket may know of a Streamlit session: its scene, found by a secret token."""

import secrets
from typing import Any
from weakref import WeakValueDictionary

from dashboard.kit.live.scene import Scene

# Only its session keeps a visit alive, so a socket cannot hold on to an upload.
_VISITS: "WeakValueDictionary[str, BrowserTab]" = WeakValueDictionary()


class BrowserTab:
    """One browser tab."""

    def __init__(self, scene: Scene) -> None:
        self.scene = scene
        self.token = secrets.token_urlsafe(24)
        self.memory: dict[str, Any] = {}
        # The page's side: the last release that it has heard of, and what came with it.
        self.release: dict[str, Any] = {}
        self.transient: dict[str, Any] = {}
        _VISITS[self.token] = self


def find_visit(token: object) -> BrowserTab | None:
    """Return the visit with this token, while its session lasts."""
    return _VISITS.get(token) if isinstance(token, str) else None
