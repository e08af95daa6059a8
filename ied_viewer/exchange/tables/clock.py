"""Times written with colons: times of day, with or without a date, and elapsed times."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, time, timedelta, timezone
from typing import NamedTuple

from ied_viewer.exchange.placement import misfit
from ied_viewer.exchange.tables.offsets import possible_starts
from ied_viewer.exchange.tables.reading import Table, quoted
from ied_viewer.recording.clock import seconds_of_day
from ied_viewer.recording.edf_header import MONTHS
from ied_viewer.recording.recording import Recording

DAY = 86_400
# MNE dates annotations from here when the recording has no date.
_NO_DATE = date(1970, 1, 1)
_STAMP = re.compile(
    r"(?:(?P<date>.*\d)(?:T|,?\s+))?(?:(?P<hours>\d{1,3}):)?(?P<minutes>\d{1,3}):"
    r"(?P<seconds>[0-5]\d(?:[.,]\d+)?)\s*(?:(?P<half>[ap])\.?\s?m\.?)?\s*"
    r"(?:Z|UTC|GMT)?(?:(?P<east>[+-](?:0\d|1[0-4]))(?::?(?P<east_minutes>[0-5]\d))?)?",
    re.I,
)


class Stamp(NamedTuple):
    """`dates` holds each reading of the date. Without hours, a time can only be elapsed."""

    seconds: float
    dates: tuple[date, ...]
    may_be_clock: bool
    may_be_elapsed: bool
    utc_offset: int = 0


def parse_stamp(cell: str) -> Stamp | None:
    if not (found := _STAMP.fullmatch(cell.strip()[:80])):
        return None
    hours, minutes = int(found["hours"] or 0), int(found["minutes"])
    dates = _dates(found["date"] or "")
    offset = int(found["east"] or 0) * 3600
    offset += int(found["east_minutes"] or 0) * (
        -60 if found["east"] and "-" in found["east"] else 60
    )
    if offset and len(dates) != 1:  # 10:05-10:07 is a range
        return None
    is_clock = bool(found["date"] or found["half"])
    if (found["hours"] and minutes > 59) or (found["date"] and not dates):
        return None
    if is_clock and (not found["hours"] or hours > (12 if found["half"] else 23)):
        return None
    if found["half"]:
        hours = hours % 12 + (12 if found["half"].lower() == "p" else 0)
    seconds = hours * 3600 + minutes * 60 + float(found["seconds"].replace(",", "."))
    if dates == (_NO_DATE,):
        return Stamp(seconds, (), may_be_clock=False, may_be_elapsed=True)
    return Stamp(seconds, dates, bool(found["hours"]) and hours < 24, not is_clock, offset)


def onsets_from_stamps(
    table: Table, cells: Sequence[str], kind: str, recording: Recording | None, *, may_overrun: bool
) -> list[float]:
    """`kind` is `clock`, `elapsed`, or empty to take the only reading that fits the recording."""
    stamps = []
    for index, cell in enumerate(cells):
        stamp = parse_stamp(cell)
        if stamp is None or (kind == "clock" and not stamp.may_be_clock):
            raise table.error(
                index,
                f"{quoted(cell)} is not a time such as 21:04:11.2 or 2024-03-02 21:04:11.2. "
                "Write all the times in one form.",
            )
        stamps.append(stamp)
    elapsed = [stamp.seconds for stamp in stamps]
    may_be_elapsed = kind != "clock" and all(stamp.may_be_elapsed for stamp in stamps)
    if may_be_elapsed and (kind == "elapsed" or not all(s.may_be_clock for s in stamps)):
        return elapsed
    must_fit = elapsed[:1] if may_overrun else elapsed
    fits_elapsed = may_be_elapsed and not any(misfit(t, 0, recording) for t in must_fit)
    if recording is None or recording.start is None:
        if fits_elapsed and elapsed[0] < 3600:
            return elapsed
        raise table.error(
            0,
            f"{quoted(cells[0])} reads as a time of day, and the recording's start is not known. "
            "Give seconds from the start, or head the column `elapsed` if these are.",
        )
    if any(stamp.utc_offset for stamp in stamps):
        return _across_offsets(table, cells, stamps, recording.start, recording)
    options = [_options(stamp, recording.start, recording.duration) for stamp in stamps]
    readings = zip(elapsed, options, strict=True)
    if fits_elapsed and all(abs(t - clock) < 1e-3 for t, found in readings for clock in found):
        return elapsed  # no row fits as a time of day, or the recording starts at midnight
    if fits_elapsed:
        raise table.error(
            0,
            f"{quoted(cells[0])} could be a time of day or the time since the start. "
            "Head the column `clock_time` or `elapsed`.",
        )
    if may_overrun:
        nearest = ([_nearest(stamp, recording.start, recording.duration)] for stamp in stamps)
        options = [found or outside for found, outside in zip(options, nearest, strict=True)]
    if not all(options):
        index = options.index([])
        end = recording.start + timedelta(seconds=recording.duration)
        raise table.error(
            index,
            f"{quoted(cells[index])} is outside {recording.name}, which runs from "
            f"{recording.start:%Y-%m-%d %H:%M:%S} to {end:%Y-%m-%d %H:%M:%S}. "
            "Check that the list belongs to it.",
        )
    return _one_each(table, cells, options)


def _across_offsets(
    table: Table, cells: Sequence[str], stamps: list[Stamp], start: datetime, recording: Recording
) -> list[float]:
    """The recording's clock is taken to be the list's, which may change to or from summer time."""
    moments = []
    for index, stamp in enumerate(stamps):
        if len(stamp.dates) != 1 or not re.search(
            r"(Z|UTC|GMT|[+-][\d:]+)\s*$", cells[index], re.I
        ):
            raise table.error(
                index, f"{quoted(cells[index])} lacks the date and UTC offset of others. Add them."
            )
        midnight = time(tzinfo=timezone(timedelta(seconds=stamp.utc_offset)))
        moments.append(
            datetime.combine(stamp.dates[0], midnight) + timedelta(seconds=stamp.seconds)
        )
    fitting = [
        [max((moment - begun).total_seconds(), 0.0) for moment in moments]
        for begun in possible_starts(start, moments)
        if (min(moments) - begun).total_seconds() > -1
        and (max(moments) - begun).total_seconds() <= recording.duration + 1e-3
    ]
    if len(fitting) == 1:
        return fitting[0]
    cause = (
        "clocks may have changed between that and the first mark"
        if fitting
        else "the times fall outside it if its clock is that of the list"
    )
    raise table.error(
        0,
        f"{quoted(cells[0])} has the UTC offset {moments[0]:%z}. {recording.name} starts at "
        f"{start:%Y-%m-%d %H:%M:%S} without one, and {cause}. Give seconds from the start.",
    )


def _options(stamp: Stamp, start: datetime, duration: float) -> list[float]:
    """Each onset within the recording at which its clock showed this time."""
    first_day = stamp.seconds - (start - datetime.combine(start.date(), time())).total_seconds()
    days = [(day - start.date()).days for day in stamp.dates] or range(int(duration // DAY) + 2)
    onsets = sorted(first_day + day * DAY for day in days)
    # A clock that shows whole seconds is behind a start that has a fraction.
    return [max(onset, 0.0) for onset in onsets if -1 < onset <= duration + 1e-3]


def _nearest(stamp: Stamp, start: datetime, duration: float) -> float:
    """The onset closest to the recording at which its clock showed this time."""
    days = [(day - start.date()).days for day in stamp.dates] or range(-1, int(duration // DAY) + 2)
    onsets = (stamp.seconds - seconds_of_day(start) + day * DAY for day in days)
    return min(onsets, key=lambda onset: abs(onset - duration / 2))


def _one_each(table: Table, cells: Sequence[str], options: list[list[float]]) -> list[float]:
    """Past 24 hours a time recurs. The order of the rows decides, if it leaves one choice."""
    if all(len(found) == 1 for found in options):
        return [found[0] for found in options]
    earliest, latest = [0.0], [float("inf")]
    for forwards, backwards in zip(options, reversed(options), strict=True):
        earliest.append(min((t for t in forwards if t >= earliest[-1]), default=float("inf")))
        latest.append(max((t for t in backwards if t <= latest[-1]), default=-1.0))
    for index, (low, high) in enumerate(zip(earliest[1:], latest[:0:-1], strict=True)):
        if low != high and len(options[index]) > 1:
            raise table.error(
                index,
                f"{quoted(cells[index])} occurs on more than one day of the recording. "
                "Add the date, as in 2024-03-02 21:04:11.2.",
            )
    return earliest[1:]


def _dates(text: str) -> tuple[date, ...]:
    """Each date that the text could mean: 03/04/24 has several."""
    parts = re.findall(r"\d{1,4}|[A-Z]{3,}", text.upper())
    named = [MONTHS.index(part[:3]) + 1 for part in parts if part[:3] in MONTHS]
    numbers = [int(part) for part in parts if part.isdigit()]
    if len(named) == 1 and len(numbers) == 2:
        orders = [(numbers[1], named[0], numbers[0]), (numbers[0], named[0], numbers[1])]
    elif not named and len(numbers) == 3:
        a, b, c = numbers
        orders = [(a, b, c), (c, b, a), (c, a, b)]
    else:
        return ()
    found = set()
    for year, month, day in orders:
        with suppress(ValueError):
            century = 0 if year > 99 else 2000 if year < 85 else 1900
            found.add(date(year + century, month, day))
    return tuple(sorted(found))
