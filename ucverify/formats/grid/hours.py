"""Labels to hours: 1, `H1`, `Period 1`, `00:00-01:00` or a time stamp, in any order, from 0 or from 1."""

import re
from collections import Counter
from contextlib import suppress
from datetime import UTC, datetime
from itertools import pairwise

from ucverify.errors import InputError
from ucverify.formats.grid.labels import is_extra, numbered

CLOCK = "clock"  # the style of 13:00; numbered labels have their word as their style
_STAMP = "time stamp"
_TIME = re.compile(r"(?<![\d:])(\d{1,3})(?::(\d\d)(?::\d\d)?|(?= ?[ap]m\b)) ?([ap]m\b)?", re.IGNORECASE)
_SPAN = re.compile(r"(\d{1,4}) ?[-\u2013~] ?(\d{1,4})")


class MisfitError(InputError):
    """A table's shape or labels do not fit. Another table in the file may."""


def hour_of(label: str) -> tuple[str, float] | None:
    """A label's style, and its time in hours."""
    if time := _TIME.search(label[:60]):
        with suppress(ValueError, OverflowError):
            stamp = datetime.fromisoformat(label)
            return _STAMP, stamp.replace(tzinfo=stamp.tzinfo or UTC).timestamp() / 3600
        hour = int(time[1]) % 12 + 12 * (time[3].lower() == "pm") if time[3] else int(time[1])
        return CLOCK, hour + int(time[2] or 0) / 60
    if (span := _SPAN.fullmatch(label)) and (int(span[2]) - int(span[1])) % 24 == 1:
        return "", int(span[1])
    found = numbered(label)
    return found if found and found[1] < 10**9 and not is_extra(found[0]) else None


def style_of(labels: list[str]) -> str | None:
    """The style of most labels, if most have one."""
    styles = Counter(found[0] for label in labels[:200] if (found := hour_of(label)))
    style, count = styles.most_common(1)[0] if styles else (None, 0)
    return style if 2 * count >= sum(not is_extra(label) for label in labels[:200]) else None


def is_time(style: str | None) -> bool:
    return style in (CLOCK, _STAMP)


def order_hours(labels: list[str]) -> tuple[list[int], float | None]:
    """The positions of the hours in order of time, and the first one's number. Other labels are passed over."""
    style = style_of(labels)
    if style is None:
        return [at for at, label in enumerate(labels) if not is_extra(label)], None
    times = {at: found[1] for at, label in enumerate(labels) if (found := hour_of(label)) and found[0] == style}
    first = next(iter(times.values()))
    days_in_turn = all(round(later - earlier, 6) in (1, -23) for earlier, later in pairwise(times.values()))
    if days_in_turn and (style == CLOCK or first <= 1):
        return list(times), None if is_time(style) else first
    order = sorted(times, key=times.__getitem__)
    for earlier, later in pairwise(order):
        step = round(times[later] - times[earlier], 6)
        if step == 0:
            raise MisfitError(f"the hour {labels[later]!r} appears twice")
        if step != 1:
            cause = "an hour is missing" if step > 1 else "the step is less than an hour"
            raise MisfitError(f"{cause} between {labels[earlier]!r} and {labels[later]!r}")
    return order, None if is_time(style) else times[order[0]]
