"""Times and durations as findings quote them."""

from catalog.values.times import HOUR, MINUTE, format_time


def clock(epoch_s: float, precision_s: float = 1.0) -> str:
    """The time of day, to the minute if that is all there is."""
    rounded = epoch_s if precision_s < 1 or abs(epoch_s % 1 - 0.5) < 1e-3 else round(epoch_s)
    text = format_time(rounded).partition("T")[2]
    return text.removesuffix(":00") if precision_s >= MINUTE else text


def duration(seconds: float) -> str:
    seconds = abs(seconds)
    if seconds >= HOUR and seconds % HOUR == 0:
        return f"{seconds / HOUR:.0f} h"
    if seconds >= 2 * HOUR:
        return f"{seconds / HOUR:.1f} h"
    if seconds >= MINUTE and seconds % MINUTE == 0:
        return f"{seconds / MINUTE:.0f} min"
    return (
        f"{seconds / MINUTE:.1f} min"
        if seconds >= 5 * MINUTE
        else f"{round(seconds, 1 if seconds < 10 else 0):g} s"
    )


def lateness(seconds: float) -> str:
    return f"{duration(seconds)} {'late' if seconds > 0 else 'early'}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
