import numpy as np
import pytest

from ied_viewer import IedViewerError, Mark, Status
from ied_viewer.case import open_case
from ied_viewer.cohort.sources import Source
from ied_viewer.detectors.base import Detection, MarkedRecording
from ied_viewer.detectors.learning.segment_detector import SegmentDetector
from ied_viewer.detectors.request import Request
from ied_viewer.detectors.seizures import without_seizures
from ied_viewer.review.span import Kind, Span

MARKS = [Mark(onset, status=Status.ACCEPTED) for onset in (5, 20, 50)]


@pytest.fixture
def case(scalp_file):
    with open_case(scalp_file) as case:
        case.review.merge(MARKS, [Span(10, 30, Kind.SEIZURE), Span(45, 10, Kind.ARTEFACT)])
        yield case


def is_outside_the_seizure(marked):
    return marked.recording.gaps == [(10, 30)] and [m.onset for m in marked.marks] == [5, 50]


@pytest.mark.parametrize("marks", [None, MARKS])
def test_training_leaves_out_the_reviews_seizures_and_keeps_the_times(case, scalp_file, marks):
    told = []
    marked = Source(scalp_file, marks).read(told.append, required=True, complete=bool(marks))
    assert is_outside_the_seizure(marked) and marked.complete == bool(marks)
    assert "seizures are left out (30 s" in told[0]
    channels = case.recording.eeg_channels()[:1]
    after, whole = marked.recording.spans[1], case.recording.spans[0]
    first = round(40 * channels[0].rate)
    assert np.array_equal(
        marked.recording.read_span(channels, after, 0, 100),
        case.recording.read_span(channels, whole, first, first + 100),
    )


def test_a_detection_searches_a_seizure_without_learning_from_it(case, monkeypatch):
    monkeypatch.setattr(SegmentDetector, "train", lambda _, examples, __: examples[0])
    monkeypatch.setattr(SegmentDetector, "detect", lambda _, eeg, *__: Detection(eeg.gaps))
    found = Request("scfa").run(case.recording, MARKS, seizures=case.review.seizures)
    assert is_outside_the_seizure(found.model) and found.marks == []


def test_a_recording_that_is_all_seizure_is_refused(case):
    with pytest.raises(IedViewerError, match="no interictal EEG"):
        without_seizures(MarkedRecording(case.recording, []), [(0.5, 9000)])
