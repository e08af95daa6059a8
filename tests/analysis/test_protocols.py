from dataclasses import astuple, replace

import numpy as np
import pytest

from ied_viewer.analysis.protocols import run_protocol, segment_figures
from ied_viewer.analysis.splits import PROTOCOLS, splits_for
from ied_viewer.detectors.base import Detection, MarkedRecording
from ied_viewer.detectors.registry import create_detector
from ied_viewer.errors import IedViewerError
from ied_viewer.recording import Span
from ied_viewer.recording.memory import from_array
from ied_viewer.review import Mark, Status

RATE = 100


def subject(seed):
    """Noise with one kind of spike every 3 s."""
    time = np.arange(90 * RATE) / RATE
    data = np.random.default_rng(seed).normal(0, 10, (3, len(time)))
    data -= np.outer([120, 70, 0], np.exp(-(((time % 3 - 1.5) / 0.02) ** 2)))
    marks = [Mark(onset, status=Status.ACCEPTED) for onset in np.arange(1.5, 90, 3)]
    return MarkedRecording(from_array(data, RATE, ["F7", "T7", "Cz"]), marks)


SUBJECTS = [subject(0), subject(1)]
DETECTOR = create_detector("lpp-svm")


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_plain_spikes_are_told_from_background(protocol):
    result = run_protocol(protocol, DETECTOR, SUBJECTS, folds=3)
    assert min(astuple(result.mean)) > 0.95
    assert max(astuple(result.standard_error)) < 0.05
    assert [s.discharges for s in result.subjects] == [15 if protocol == "halves" else 30] * 2
    if protocol == "halves":
        assert (result.continuous.minutes, result.continuous.summary.true) == (1.5, 30)


def test_marks_on_nothing_give_chance():
    shifted = [replace(s, marks=[replace(m, onset=m.onset + 1) for m in s.marks]) for s in SUBJECTS]
    assert 0.3 < run_protocol("k-fold", DETECTOR, shifted, folds=3).mean.auc < 0.7


@pytest.mark.parametrize("protocol", ["k-fold", "halves"])
def test_training_never_reads_a_test_sample(protocol):
    source, read = SUBJECTS[0].recording.source, []

    class Watched:
        def read(self, names, first, last):
            read.append((first / RATE, last / RATE))
            return source.read(names, first, last)

    watched = replace(SUBJECTS[0], recording=replace(SUBJECTS[0].recording, source=Watched()))
    for split in splits_for(protocol, [watched], folds=3)[0]:
        read.clear()
        DETECTOR.train(split.training)
        ((start, stop, _),) = split.test.recording.spans
        assert read
        assert all(last <= start or first >= stop for first, last in read)
        assert not set(split.training[0].marks) & set(split.test.marks)


def test_a_subject_is_left_out_of_its_own_training():
    plans = splits_for("leave-one-out", SUBJECTS)
    assert [(s.training, s.test) for (s,) in plans] == [
        ([SUBJECTS[1]], SUBJECTS[0]),
        ([SUBJECTS[0]], SUBJECTS[1]),
    ]


def test_halves_do_not_count_gaps():
    gapped = replace(SUBJECTS[0].recording, spans=(Span(0, 30, 0), Span(500, 560, 30)))
    ((split,),) = splits_for("halves", [MarkedRecording(gapped, [])])
    assert split.test.recording.spans == (Span(515, 560, 45),)


def test_a_detector_that_needs_no_marks_is_scored_by_its_scan():
    class Perfect:
        name = "auto"

        def detect(self, recording, model, progress):
            return Detection([Mark(m.onset + 0.1, confidence=0.9) for m in SUBJECTS[0].marks])

    assert astuple(run_protocol("k-fold", Perfect(), SUBJECTS).mean) == (1, 1, 1, 1, 1)


@pytest.mark.parametrize("protocol", ["k-fold", "halves"])
@pytest.mark.parametrize("count", [0, 1, 2])
def test_a_recording_with_too_few_marks_is_skipped(protocol, count):
    sparse = replace(SUBJECTS[1], marks=SUBJECTS[1].marks[30 - count :])
    result = run_protocol(protocol, DETECTOR, [SUBJECTS[0], sparse], folds=2)
    assert (len(result.subjects), len(result.skipped), result.standard_error) == (1, 1, None)
    with pytest.raises(IedViewerError, match="No recording could be evaluated"):
        run_protocol(protocol, DETECTOR, [sparse])


def test_impossible_protocols_are_refused():
    for protocol, folds, message in (
        ("thirds", 5, "no protocol"),
        ("k-fold", 1, "2 or more"),
        ("leave-one-out", 5, "at least 2"),
    ):
        with pytest.raises(IedViewerError, match=message):
            run_protocol(protocol, DETECTOR, SUBJECTS[:1], folds=folds)


def test_segment_figures_follow_their_definitions():
    labels = np.array([True] * 4 + [False] * 4)
    scores = np.array([0.9, 0.8, 0.6, 0.2, 0.7, 0.55, 0.1, 0.0])
    assert astuple(segment_figures(labels, scores, 0.5)) == (5 / 8, 3 / 4, 2 / 4, 6 / 9, 13 / 16)
