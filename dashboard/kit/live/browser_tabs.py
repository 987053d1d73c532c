"""What the socket may know of a Streamlit session: its scene, found by a secret token."""

import secrets
from typing import Any
from weakref import WeakValueDictionary

from dashboard.kit.live.scene import Scene
from dashboard.kit.state_by_type import StateByType

# Only its session keeps a tab alive, so a socket cannot hold on to an upload.
_TABS: "WeakValueDictionary[str, BrowserTab]" = WeakValueDictionary()


class BrowserTab:
    """One browser tab."""

    def __init__(self, scene: Scene) -> None:
        # The version counts the changes that outdate the browser's table of frames. The two are
        # one attribute so that the socket's thread never reads one without the other.
        self.scene_and_version = scene, 0
        self.token = secrets.token_urlsafe(24)
        # What the page last gave its stage.
        self.values: dict[str, Any] = {}
        self.css = ""
        self.memory = StateByType()
        # The last release of the pointer that reached Streamlit, and the transient settings then.
        self.release: dict[str, Any] = {}
        self.transient: dict[str, Any] = {}
        _TABS[self.token] = self

    @property
    def scene(self) -> Scene:
        return self.scene_and_version[0]

    @scene.setter
    def scene(self, scene: Scene) -> None:
        before, version = self.scene_and_version
        same = type(scene) is type(before) and scene.page_inputs() == before.page_inputs()
        self.scene_and_version = scene, version if same else version + 1


def find_tab(token: object) -> BrowserTab | None:
    """Return the tab with this token, while its session lasts."""
    return _TABS.get(token) if isinstance(token, str) else None
