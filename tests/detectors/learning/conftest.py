from dataclasses import dataclass
from functools import cache

import pytest

from ied_viewer.analysis.evaluation import compare_marks
from ied_viewer.detectors.base import MarkedRecording
from ied_viewer.detectors.registry import create_detector
from ied_viewer.recording import Recording
from ied_viewer.recording.memory import from_array
from ied_viewer.review import Mark, Status
from ied_viewer.simulate import simulate


@dataclass(frozen=True)
class Patient:
    """Trains on the first half, and is tested on the second."""

    recording: Recording
    marks: list[Mark]

    @property
    def half(self):
        return self.recording.duration / 2

    @property
    def first(self):
        return MarkedRecording(self.recording.crop(stop=self.half), self.marks)

    @property
    def data(self):
        recording = self.recording
        samples = round(recording.duration * recording.channels[0].rate)
        return recording.read_span(recording.channels, recording.spans[0], 0, samples)

    def compare(self, found, tolerance=0.15):
        """The second half only."""
        sides = ([m for m in side if m.onset > self.half] for side in (found, self.marks))
        return compare_marks(*sides, minutes=self.half / 60, tolerance=tolerance)


@cache
def _patient(kind="scalp", seed=3, minutes=3, **options):
    made = simulate(kind, minutes, seed, **({"per_minute": 16} | options))
    marks = [Mark(d.onset, channel=d.channel, status=Status.ACCEPTED) for d in made.discharges]
    return Patient(from_array(made.data(), made.rate, made.labels), marks)


@cache
def _trained(name):
    detector = create_detector(name)
    return detector, detector.train([_patient().first])


@pytest.fixture
def make_patient():
    return _patient


@pytest.fixture
def patient():
    return _patient()


@pytest.fixture
def trained():
    """From a detector's name to it and its model of `patient`."""
    return _trained


@pytest.fixture(params=["tca-sca", "scfa", "lpp-svm"])
def name(request):
    return request.param
