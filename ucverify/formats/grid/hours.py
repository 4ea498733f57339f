"""Labels to hours: 1, `H1`, `Period 1`, `00:00-01:00` or a time stamp, in any order, from 0 or from 1."""

import re
from collections import Counter
from contextlib import suppress
from datetime import UTC, datetime
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from ucverify.case import Case, Floats
from ucverify.errors import InputError
from ucverify.formats.grid.labels import is_extra, numbered

HOURS_IN_A_DAY = 24
_MINUTES_IN_AN_HOUR = 60

# The styles of label. That of a numbered label such as `Period 3` is its word.
BARE_NUMBER = ""
_CLOCK = "clock"
_TIME_STAMP = "time stamp"

_TIME_OF_DAY = re.compile(
    r"(?<![\d:])(?P<hour>\d{1,3})"
    r"(?::(?P<minute>\d\d)(?::\d\d)?|(?= ?[ap]m\b))"  # 13:00 and 13:00:00, or no minutes before am or pm
    r" ?(?P<half>[ap]m\b)?",
    re.IGNORECASE,
)
_FROM_TO = re.compile(r"(?P<start>\d{1,4}) ?[-\u2013~] ?(?P<end>\d{1,4})")
_LARGEST_NUMBER = 10**9
_SAMPLE_LABELS = 200


class MismatchError(InputError):
    """A table's shape or labels do not fit. Another table in the file may."""


class HourLabel(NamedTuple):
    style: str
    hours: float


class HourOrder(NamedTuple):
    """The indices of the labels that are hours, in order of time, and the first one's number if they are numbered."""

    indices: list[int]
    first_number: float | None


def hour_of(label: str) -> HourLabel | None:
    """The label's style and time, if it could be an hour."""
    if time := _TIME_OF_DAY.search(label[:60]):
        with suppress(ValueError, OverflowError):
            stamp = datetime.fromisoformat(label)
            return HourLabel(_TIME_STAMP, stamp.replace(tzinfo=stamp.tzinfo or UTC).timestamp() / 3600)
        return HourLabel(_CLOCK, _hours_since_midnight(time))
    interval = _FROM_TO.fullmatch(label)
    if interval and (int(interval["end"]) - int(interval["start"])) % HOURS_IN_A_DAY == 1:
        return HourLabel(BARE_NUMBER, int(interval["start"]))
    found = numbered(label)
    if found and found.number < _LARGEST_NUMBER and not is_extra(found.stem):
        return HourLabel(found.stem, found.number)
    return None


def _hours_since_midnight(time: re.Match[str]) -> float:
    hour = int(time["hour"])
    if time["half"]:
        hour %= 12
        if time["half"].lower() == "pm":
            hour += 12
    return hour + int(time["minute"] or 0) / 60


def has_style(label: str, style: str) -> bool:
    hour = hour_of(label)
    return hour is not None and hour.style == style


def style_of(labels: list[str]) -> str | None:
    """The style of most labels, if most have one."""
    sample = labels[:_SAMPLE_LABELS]
    styles = Counter(hour.style for hour in map(hour_of, sample) if hour)
    if not styles:
        return None
    style, count = styles.most_common(1)[0]
    return style if count >= sum(not is_extra(label) for label in sample) / 2 else None


def is_time(style: str | None) -> bool:
    """Whether labels of this style tell the time, and so can be nothing but hours."""
    return style in (_CLOCK, _TIME_STAMP)


def order_hours(labels: list[str]) -> HourOrder:
    """Put the hours in order of time, and pass over other labels. They must follow each other hour by hour."""
    style = style_of(labels)
    if style is None:
        return HourOrder([index for index, label in enumerate(labels) if not is_extra(label)], None)
    times = _times_in(labels, style)
    order = list(times)
    if not _runs_day_after_day(list(times.values()), style):
        _refuse_short_steps([labels[index] for index in order], list(times.values()))
        order.sort(key=times.__getitem__)
        for earlier, later in pairwise(order):
            _require_one_hour(times[later] - times[earlier], labels[earlier], labels[later])
    return HourOrder(order, None if is_time(style) else times[order[0]])


def order_steps(labels: list[str], case: Case | None) -> HourOrder:
    """As `order_hours`, but times may also be the starts, or the ends, of steps that are no hours."""
    if case is None or case.step == "hour":
        return order_hours(labels)
    style = style_of(labels)
    if style is None or not is_time(style):
        return order_hours(labels)
    with suppress(MismatchError):  # a sample of hours, of which each stands for a longer step
        return order_hours(labels)
    times = _times_in(labels, style)
    as_written = list(times)
    if len(as_written) != case.hours:  # which the caller refuses, with both numbers
        return HourOrder(as_written, None)
    by_time = sorted(times, key=times.__getitem__)
    lengths = case.durations * _MINUTES_IN_AN_HOUR

    def minutes_between(order: list[int]) -> Floats:
        gaps: Floats = np.diff([times[index] for index in order])
        return (gaps % HOURS_IN_A_DAY if style == _CLOCK else gaps) * _MINUTES_IN_AN_HOUR

    for order, expected in product((as_written, by_time), (lengths[:-1], lengths[1:])):
        if (abs(minutes_between(order) - expected) < 1).all():
            return HourOrder(order, None)
    order = as_written if style == _CLOCK else by_time
    found = minutes_between(order)
    step = int(np.argmax(abs(found - lengths[:-1]) >= 1))
    raise MismatchError(
        f"step {step + 1} of {case.name} lasts {lengths[step]:g} minutes, but there are {found[step]:.0f} "
        f"from {labels[order[step]]!r} to {labels[order[step + 1]]!r}; mend the times, or number the steps"
    )


def _times_in(labels: list[str], style: str) -> dict[int, float]:
    """In hours, by the index of each label that has this style."""
    return {index: hour.hours for index, hour in enumerate(map(hour_of, labels)) if hour and hour.style == style}


def _runs_day_after_day(times: list[float], style: str) -> bool:
    """Whether the hours are in order as they stand, although they may start again at each midnight."""
    steps = (1, 1 - HOURS_IN_A_DAY)
    in_turn = all(round(later - earlier, 6) in steps for earlier, later in pairwise(times))
    return in_turn and (style == _CLOCK or times[0] <= 1)


def _refuse_short_steps(labels: list[str], times: list[float]) -> None:
    """This comes before sorting, which would find the same time of day on two days and call it a repeat."""
    minutes = round((times[1] - times[0]) * _MINUTES_IN_AN_HOUR) if len(times) > 1 else 0
    if 0 < minutes < _MINUTES_IN_AN_HOUR:
        raise MismatchError(
            f"the step is less than an hour: {minutes} minutes from {labels[0]!r} to {labels[1]!r}; "
            "give one value for each hour, or a case with steps of that length"
        )


def _require_one_hour(step: float, earlier: str, later: str) -> None:
    step = round(step, 6)
    if step == 0:
        raise MismatchError(f"the hour {later!r} appears twice")
    if step != 1:
        cause = "an hour is missing" if step > 1 else "the step is less than an hour"
        raise MismatchError(f"{cause} between {earlier!r} and {later!r}")
