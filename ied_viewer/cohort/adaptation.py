"""A hospital's own model of `auto`: trained on most of a cohort, and tried on the rest."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, NamedTuple

from ied_viewer.cohort.trial import Trial, choose_left_out, patients_of, split_in_time, try_model
from ied_viewer.detectors.base import Detector, MarkedRecording, TooFewMarks
from ied_viewer.detectors.model import Model
from ied_viewer.progress import Progress
from ied_viewer.review import Status


class Adaptation(NamedTuple):
    """No `left_out` recordings means that the end of each served for the trial.

    `patient` is what was taken for one.
    """

    model: Model
    trial: Trial
    trained_on: int
    left_out: list[Path]
    patient: str
    unused: list[Path]


class _OneAtATime(Sequence[MarkedRecording]):
    """Opens a recording only when it is asked for, and keeps none."""

    def __init__(self, paths: Sequence[Path], read: Callable[[Path], MarkedRecording]) -> None:
        self._paths, self._read = paths, read

    def __len__(self) -> int:
        return len(self._paths)

    def __getitem__(self, index: Any) -> Any:
        return self._read(self._paths[index])


def adapt_to_cohort(
    auto: Detector[Any],
    paths: Sequence[Path],
    read: Callable[[Path], MarkedRecording],
    progress: Progress,
) -> Adaptation:
    """Every file is opened once beforehand, so that a bad one stops the work at its start."""
    accepted = {}
    for index, path in enumerate(paths):
        progress(0.05 * index / len(paths), "Checking the marks")
        marked = read(path)
        statuses = [mark.status for mark in marked.marks if mark.status is not Status.CANDIDATE]
        if marked.recording.eeg_channels() and (statuses or marked.complete):
            accepted[path] = statuses.count(Status.ACCEPTED)
    if not accepted:
        raise TooFewMarks(
            "No recording has EEG with accepted or rejected marks. Review some, or put each one's "
            "marks in a CSV of the same name."
        )
    if left_out := choose_left_out(accepted):
        training = _OneAtATime([path for path in accepted if path not in left_out], read)
        tests = _OneAtATime(sorted(left_out), read)
    else:
        training = _OneAtATime(list(accepted), lambda path: split_in_time(read(path))[0])
        tests = _OneAtATime(list(accepted), lambda path: split_in_time(read(path))[1])
    model = auto.train(training, progress.part(0.05, 0.9))
    trial = try_model(model, tests, progress.part(0.9, 1, "Comparing"))
    # Counts only: a model is passed around, and a file's name can name a patient.
    figures = {"shipped": asdict(trial.shipped), "adapted": asdict(trial.adapted)}
    model = replace(model, facts=model.facts | {"trial": figures | {"minutes": trial.minutes}})
    patient, _ = patients_of(list(accepted))
    unused = [path for path in paths if path not in accepted]
    return Adaptation(model, trial, len(training), sorted(left_out), patient, unused)
