"""Which files continue one another. Doubt keeps them apart, lest two patients be joined."""

import re
from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ied_viewer.algorithms.arrays import Bools, Floats
from ied_viewer.algorithms.seams import runs_on
from ied_viewer.cohort.worklist.copies import originals_of
from ied_viewer.cohort.worklist.entry import Entry

_LONGEST_GAP_SECONDS = 300
_LONGEST_OVERLAP_SECONDS = 10
_HEADER_PRECISION_SECONDS = 1
_DAY_SECONDS = 86_400
_MIDNIGHT = datetime(2000, 1, 1)
_PLACEHOLDER = re.compile(
    r"[a-z0-9]|x+|0+|\d+y(rs?|ears?)?|no(ne|name)?|na|nn|null|name|(first|last|sur)name|id|(fe)?male"
    r"|anon(ym.*)?|de|(de)?identified|unknown|removed|redacted|surrogate|patient|subject|test|demo"
    r"|john|jane|doe"
)


class Study(NamedTuple):
    """One file, or several in time order. `copies` gives the part that each copy is of."""

    parts: tuple[Entry, ...]
    copies: dict[Entry, Entry]

    @property
    def recorded_seconds(self) -> float:
        return sum(part.recorded_seconds for part in self.parts)


def studies_of(entries: Sequence[Entry]) -> list[Study]:
    """In the order of `entries`, without the files that belong to another's recording."""
    owned = {file for entry in entries for file in entry.files[1:] if file != entry.path}
    listed = [entry for entry in entries if not (entry.is_companion or entry.path in owned)]
    originals = originals_of(listed)
    listed = [entry for entry in listed if entry not in originals]
    alike = defaultdict(list)
    for entry in listed:
        if entry.start:
            alike[entry.patient, entry.layout, entry.ends.shape].append(entry)
    chains = {entry: [entry] for entry in listed}
    for group in alike.values():
        for before, after in _links(group):
            head, tail = chains[before], chains[after]
            if head is not tail and head[-1] is before and tail[0] is after:
                head += tail
                chains.update(dict.fromkeys(tail, head))
    studies = {
        entry: Study(tuple(chains[entry]), {}) for entry in listed if chains[entry][0] is entry
    }
    for copy, original in originals.items():
        studies[chains[original][0]].copies[copy] = original
    return list(studies.values())


def _links(group: list[Entry]) -> list[tuple[Entry, Entry]]:
    """Among files whose headers give one patient and one set of channels. The surest come first."""
    gaps = _gaps(group)
    touching = np.abs(gaps) <= _HEADER_PRECISION_SECONDS
    np.fill_diagonal(touching, False)
    is_one_person = _is_one_person(group)
    seamless = np.zeros_like(touching)
    for row, column in np.argwhere(touching).tolist():
        before, after = group[row], group[column]
        if is_one_person or before.path.parent == after.path.parent:
            seamless[row, column] = runs_on(before.ends[1], after.ends[0])
    linked = _without_rivals(seamless)
    durations = np.array([entry.duration for entry in group])
    if is_one_person:
        overlap = np.minimum(np.minimum.outer(durations, durations) / 2, _LONGEST_OVERLAP_SECONDS)
        is_dated = np.array([[not _has_stand_in_date(entry)] for entry in group])
        near = is_dated & (gaps >= -overlap) & (gaps <= _LONGEST_GAP_SECONDS)
        linked = near | seamless | _without_rivals(touching)
    ranked = sorted(
        (not seamless[at], round(abs(gaps[at])), -durations[list(at)].sum(), *at)
        for at in zip(*np.nonzero(linked), strict=True)
    )
    return [(group[row], group[column]) for *_, row, column in ranked]


def _without_rivals(links: Bools) -> Bools:
    alone: Bools = links & (links.sum(axis=0) == 1) & (links.sum(axis=1, keepdims=True) == 1)
    return alone


def _is_one_person(group: list[Entry]) -> bool:
    """A placeholder that we do not know gives itself away by being in two places at once."""
    name, code, _, born = group[0].patient
    names = _tells(name) + _tells(code)
    has_birthday = bool(born) and not re.search(r"01\D01", born)
    return names > 0 and (names + has_birthday > 1 or not _any_overlap(group))


def _gaps(group: list[Entry]) -> Floats:
    """Seconds from the end of each file to the start of each other."""
    starts = np.array([_seconds(entry) for entry in group])
    gaps: Floats = starts - (starts + [entry.duration for entry in group])[:, None]
    # An anonymiser gives the files after midnight the date of those before it.
    days = np.array(
        [_seconds(e) // _DAY_SECONDS if _has_stand_in_date(e) else np.nan for e in group]
    )
    lateness = gaps + _DAY_SECONDS
    wraps = (days == days[:, None]) & (np.abs(lateness) <= _HEADER_PRECISION_SECONDS)
    return np.where(wraps, lateness, gaps)


def _any_overlap(group: list[Entry]) -> bool:
    return any(
        _seconds(after) < _seconds(before) + before.duration - _LONGEST_OVERLAP_SECONDS
        or after.start == before.start
        for before, after in pairwise(sorted(group, key=_seconds))
    )


def _seconds(entry: Entry) -> float:
    return ((entry.start or _MIDNIGHT) - _MIDNIGHT).total_seconds()


def _has_stand_in_date(entry: Entry) -> bool:
    """Anonymisers choose the first of January, of one year or another."""
    return entry.start is not None and (entry.start.month, entry.start.day) == (1, 1)


def _tells(text: str) -> bool:
    """False for `No Name`, `X,X`, `0` and the like."""
    return not all(map(_PLACEHOLDER.fullmatch, re.findall(r"[^\W_]+", text.lower())))
