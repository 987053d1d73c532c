"""Counts in sentences."""


def with_count(count: int, noun: str, number_format: str = "d") -> str:
    """Write "1 trial" or "3 trials"."""
    number = format(count, number_format)
    return f"{number} {noun}" if count == 1 else f"{number} {noun}s"
