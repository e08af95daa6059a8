"""Trying an adapted model against the shipped one, on patients that it did not learn from."""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ied_viewer.analysis.maps import contact_of
from ied_viewer.analysis.tally import Lookup, Tally, tally
from ied_viewer.detectors.base import DEFAULT_THRESHOLD, MarkedRecording
from ied_viewer.detectors.model import Model
from ied_viewer.detectors.run import DEFAULT_DETECTOR, run_detector
from ied_viewer.progress import Progress
from ied_viewer.recording import ChannelType
from ied_viewer.review import Mark, Status

_LEAVE_OUT_ONE_IN = 5
_MOST_PATIENTS_LEFT_OUT = 40
_BIDS_SUBJECT = re.compile(r"sub-[A-Za-z0-9]+")
_FEWEST_PATIENT_FOLDERS = 3


class Trial(NamedTuple):
    """`kinds` are those of the channels that it was made on."""

    shipped: Tally
    adapted: Tally
    minutes: float
    kinds: Collection[str] = ()

    def verdict(self) -> str:
        old, new = self.shipped, self.adapted
        counts = f"{new.errors:,} missed and false marks against the shipped model's {old.errors:,}"
        if 2 * new.found < old.found:
            found = f"it finds {new.found:,} discharges against the shipped model's {old.found:,}"
            return f"The adapted model is WORSE: {found}. Keep the shipped model."
        if not _clearly_more(old.errors, new.errors):
            how = "WORSE" if _clearly_more(new.errors, old.errors) else "NO BETTER"
            return f"The adapted model is {how}: {counts}. Keep the shipped model."
        said = [f"The adapted model is better: {counts}."]
        if new.missed > old.missed:
            said.append(f"But it misses {new.missed:,} of your discharges, against {old.missed:,}.")
        if not new.found + new.missed:
            said.append("But no discharge was left out, so what it misses is unknown.")
        if _clearly_more(new.unjudged, old.unjudged):
            said.append("It also makes more marks that nobody has judged: look at some first.")
        return " ".join(said)


def _clearly_more(first: int, second: int) -> bool:
    """By two standard deviations of counts that differ only by chance."""
    return first - second > 2 * math.sqrt(first + second)


def patients_of(paths: Sequence[Path]) -> tuple[str, Sequence[object]]:
    """What was taken for a patient, and each recording's."""
    subjects = [match[0] for path in paths if (match := _BIDS_SUBJECT.match(path.name))]
    if len(subjects) == len(paths):
        return "BIDS subject", subjects
    for depth in range(1, max(len(path.parts) for path in paths)):
        folders = [path.parent.parts[:depth] for path in paths]
        if len(set(folders)) >= _FEWEST_PATIENT_FOLDERS:
            return "folder", folders
    return "file", paths


def choose_left_out(accepted: dict[Path, int]) -> set[Path]:
    """The recordings of a fifth of the patients, spread from most accepted marks to fewest.

    None if there is only one patient.
    """
    patients: dict[object, list[Path]] = defaultdict(list)
    for path, patient in zip(accepted, patients_of(list(accepted))[1], strict=True):
        patients[patient].append(path)
    ranked = sorted(patients.values(), key=lambda paths: -sum(map(accepted.__getitem__, paths)))
    # The patient with the most marks always trains.
    count = min(math.ceil(len(ranked) / _LEAVE_OUT_ONE_IN), _MOST_PATIENTS_LEFT_OUT)
    step = len(ranked) // count
    return {path for paths in ranked[1::step][:count] for path in paths}


def try_model(model: Model, left_out: Sequence[MarkedRecording], progress: Progress) -> Trial:
    tallies, minutes, kinds = [Tally(), Tally()], 0.0, set[str]()
    for index, marked in enumerate(left_out):
        minutes += marked.recording.recorded_seconds / 60
        kinds |= {channel.type for channel in marked.recording.eeg_channels()}
        for side, tried in enumerate((None, model)):
            done = 2 * index + side
            part = progress.part(done / len(left_out) / 2, (done + 1) / len(left_out) / 2)
            found = run_detector(DEFAULT_DETECTOR, marked.recording, model=tried, progress=part)
            tallies[side] += tally_marks(found.marks, marked)
    return Trial(tallies[0], tallies[1], minutes, kinds)


def tally_marks(found: Sequence[Mark], marked: MarkedRecording) -> Tally:
    depth = marked.recording.eeg_channels(ChannelType.INTRACRANIAL)
    contacts = {channel.name: contact_of(channel) for channel in depth}
    shown = [mark for mark in found if (mark.confidence or 0) >= DEFAULT_THRESHOLD]
    return tally(shown, Lookup(marked.marks, contacts), complete=marked.complete)


def split_in_time(marked: MarkedRecording) -> tuple[MarkedRecording, MarkedRecording]:
    """The start, and an end that holds the last fifth of the decisions or of the time."""
    recording = marked.recording
    times = sorted(mark.onset for mark in marked.marks if mark.status is not Status.CANDIDATE)
    last = len(times) - len(times) // _LEAVE_OUT_ONE_IN
    cut = recording.duration * (1 - 1 / _LEAVE_OUT_ONE_IN)
    if 0 < last < len(times):
        cut = (times[last - 1] + times[last]) / 2
    before = [mark for mark in marked.marks if mark.onset < cut]
    after = [mark for mark in marked.marks if mark.onset >= cut]
    return (
        replace(marked, recording=recording.crop(stop=cut), marks=before),
        replace(marked, recording=recording.crop(start=cut), marks=after),
    )
