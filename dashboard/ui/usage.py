"""Forwards to `dashboard.kit.usage`, since the manual of a release names this path."""

from dashboard.kit.usage import current

__all__ = ["current"]
