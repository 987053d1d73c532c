"""Sample positions as times, for labels and axes."""


def time_label(sample: int, fs: float | None) -> str:
    """Return "1:02:03.4" or "2:03.4", or the sample's number where the rate is unknown."""
    if not fs:
        return f"sample {sample:,}"
    minutes, tenths = divmod(round(10 * sample / fs), 600)
    hours = f"{minutes // 60}:{minutes % 60:02}" if minutes >= 60 else minutes
    return f"{hours}:{tenths / 10:04.1f}"


def axis_time_unit(samples: int, fs: float | None) -> tuple[float, str]:
    """Return the samples in a unit that suits a span of `samples`, and its name: s, min or h."""
    if not fs:
        return 1.0, ""
    seconds = samples / fs
    size, name = (3600, "h") if seconds > 3 * 3600 else (60, "min") if seconds > 180 else (1, "s")
    return size * fs, name
