"""A cache for all visitors, bounded by the memory that its items really hold."""

import threading
from collections.abc import Callable, Hashable
from contextlib import suppress
from typing import Generic, TypeVar

from cachetools import LRUCache

from dashboard.kit.memory import scaled_to_memory
from sortedl1.runtime.memory import array_bytes

Item = TypeVar("Item")
_OVERHEAD = 2**12  # so that tiny items are bounded in number too


class SharedCache(Generic[Item]):
    """The least recently used go first. Safe from any thread, with or without Streamlit.

    `most_bytes` holds on a server with memory to spare, and is scaled down on any other.
    """

    def __init__(self, most_bytes: int, overhead: int = _OVERHEAD) -> None:
        self._items: LRUCache[Hashable, Item] = LRUCache(
            scaled_to_memory(most_bytes), lambda item: array_bytes(item) + overhead
        )
        self._lock = threading.Lock()

    @property
    def bytes(self) -> float:
        return self._items.currsize

    def peek(self, key: Hashable) -> Item | None:
        """Return the item if it is there."""
        with self._lock:
            return self._items.get(key)

    def get(self, key: Hashable, compute: Callable[[], Item]) -> Item:
        """Return the item, making it if need be. Of two threads that race, the first wins."""
        if (item := self.peek(key)) is not None:
            return item
        item = compute()
        with self._lock:
            if key in self._items:
                return self._items[key]
            self._store(key, item)
        return item

    def measure_again(self, key: Hashable) -> None:
        """Count an item anew, after it has grown."""
        with self._lock:
            if key in self._items:
                self._store(key, self._items.pop(key))

    def clear(self) -> None:
        with self._lock:
            self._items.clear()

    def _store(self, key: Hashable, item: Item) -> None:
        with suppress(ValueError):  # raised for an item larger than the whole cache
            self._items[key] = item
