"""Recordings in several blocks, which do not follow one another in time."""

from dataclasses import replace

from sortedl1.signals.files.columns import Column
from sortedl1.signals.files.in_memory import FileContents


def add_later_blocks(first: FileContents, later: list[list[Column]]) -> FileContents:
    """Add the channels of the later blocks to the first, under names such as `ECG (block 2)`."""
    for number, block in enumerate(later, 2):
        first.signals.extend(
            replace(column, name=f"{column.name} (block {number})", aliases=()) for column in block
        )
    if later:
        first.notes.append(f"The file has {len(later) + 1} blocks, each with channels of its own.")
    return first
