"""Which files continue one another. Doubt keeps them apart, lest two patients be joined."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ied_viewer.cohort.worklist.copies import originals_of
from ied_viewer.cohort.worklist.entry import Entry
from ied_viewer.cohort.worklist.timeline import Timeline
from ied_viewer.exchange.patient import Patient

_PLACEHOLDER = re.compile(
    r"[a-z]|x+|0+|\d+y(rs?|ears?)?|no(ne|name)?|na|nn|null|name|(first|last|sur)name|id|(fe)?male"
    r"|anon(ym.*)?|de|(de)?identified|unknown|removed|redacted|surrogate|patient|subject|test|demo"
    r"|john|jane|doe"
)


class Study(NamedTuple):
    """One file, or several in time order. `copies` gives the part that each copy is of."""

    parts: tuple[Entry, ...]
    copies: dict[Entry, Entry]
    is_by_time_alone: bool = False

    @property
    def recorded_seconds(self) -> float:
        return sum(part.recorded_seconds for part in self.parts)


def studies_of(entries: Sequence[Entry]) -> list[Study]:
    """In the order of `entries`, without the files that belong to another's recording."""
    owned = {file for entry in entries for file in entry.files[1:] if file != entry.path}
    listed = [entry for entry in entries if not (entry.is_companion or entry.path in owned)]
    originals = originals_of(listed)
    study_of = {entry: Study((entry,), {}) for entry in listed if entry not in originals}
    alike = defaultdict(list)
    for entry in study_of:
        if entry.start:
            alike[entry.patient, entry.layout].append(entry)
    for group in alike.values():
        study_of |= {part: study for study in _joined(group) for part in study.parts}
    for copy, original in originals.items():
        study_of[original].copies[copy] = original
    return [study for entry, study in study_of.items() if study.parts[0] is entry]


def _joined(group: list[Entry]) -> Iterator[Study]:
    """Among files whose headers give one patient and one set of channels."""
    if _is_one_person(group[0].patient, timeline := Timeline(group)):
        yield from (Study(parts, {}) for parts in timeline.runs(with_pauses=True))
        return
    folders = defaultdict(list)
    for entry in group:
        folders[entry.path.parent].append(entry)
    # Nobody changes patients within a second. But files of several amplifiers or days, whose times
    # overlap, also meet by chance.
    for timeline in map(Timeline, folders.values()):
        if not timeline.has_overlap:
            for parts in timeline.runs(with_pauses=False):
                yield Study(parts, {}, is_by_time_alone=True)


def _is_one_person(patient: Patient, timeline: Timeline) -> bool:
    """A placeholder that we do not know gives itself away by being in two places at once."""
    has_name, has_code = _tells(patient.name), _tells(patient.code)
    if timeline.has_stand_in_dates:  # an anonymiser leaves a pseudonym, but no real name
        has_pseudonym = has_code or (has_name and any(map(str.isdigit, patient.name)))
        return has_pseudonym and not timeline.has_overlap
    has_birthday = bool(patient.born) and not re.search(r"01\D01", patient.born)
    is_certain = has_name + has_code + has_birthday > 1
    return (has_name or has_code) and (is_certain or not timeline.has_overlap)


def _tells(text: str) -> bool:
    """False for `No Name`, `X,X`, `0`, `1` and the like."""
    words = re.findall(r"[^\W_]+", text.lower())
    return text != "1" and not all(map(_PLACEHOLDER.fullmatch, words))
