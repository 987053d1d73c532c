"""Forwards to `dashboard.kit.page_info`, since the manual of a release names this path."""

from dashboard.kit.page_info import current

__all__ = ["current"]
