"""Files that hold the same EEG as another: backups, our exports, and a vendor's."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ied_viewer.cohort.worklist.entry import Entry
from ied_viewer.recording.clock import seconds_of_day
from ied_viewer.recording.recording import Alert

_SAMPLES_COMPARED = 16
_ROUNDING = 0.1  # of the signal's size
_PADDING_SECONDS = 1.0  # EDF holds whole records


def originals_of(entries: Sequence[Entry]) -> dict[Entry, Entry]:
    """For each copy, the entry that stands for it. An anonymous export keeps the time of day."""
    alike = defaultdict(list)
    for entry in sorted((entry for entry in entries if entry.layout), key=_precedence):
        alike[int(seconds_of_day(entry.start)), len(entry.layout), entry.ends.shape].append(entry)
    originals: dict[Entry, Entry] = {}
    for group in alike.values():
        # Differences, since an export need not keep an offset.
        openings = np.array([np.diff(e.ends[0, :, -_SAMPLES_COMPARED:]).ravel() for e in group])
        durations = np.array([entry.duration for entry in group])
        for row, entry in enumerate(group):
            rivals = np.flatnonzero(np.abs(durations[:row] - entry.duration) <= _PADDING_SECONDS)
            distances = np.linalg.norm(openings[rivals] - openings[row], axis=1)
            same = rivals[distances < _ROUNDING * np.linalg.norm(openings[row])]
            for other in map(group.__getitem__, same):
                if other not in originals and not _may_differ(entry, other):
                    originals.setdefault(entry, other)
    return originals


def _precedence(entry: Entry) -> tuple[object, ...]:
    """The one that has been worked on stands for the others, or else the likeliest original."""
    return (
        not (entry.tally and entry.tally.reviewed),
        not (entry.tally and entry.tally.detected),
        entry.is_export,
        any(isinstance(remark, Alert) for remark in entry.remarks),
        not any(entry.patient),
        entry.path.suffix.lower() in (".edf", ".bdf"),
        len(entry.path.parts),
        len(entry.path.name),
    )


def _may_differ(first: Entry, second: Entry) -> bool:
    """Two files can open with one calibration signal. An export may respell the patient's name."""
    are_named = any(first.patient) and any(second.patient)
    if are_named and first.patient != second.patient and not (first.is_export or second.is_export):
        return True
    if first.duration != second.duration:  # a padded export ends otherwise
        return False
    ours, theirs = np.diff(first.ends[1]), np.diff(second.ends[1])
    return bool(np.linalg.norm(ours - theirs) > _ROUNDING * np.linalg.norm(ours))
