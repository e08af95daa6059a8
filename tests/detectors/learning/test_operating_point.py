import re
from dataclasses import replace

import numpy as np
import pytest

from ied_viewer.detectors.learning.step1_reading.marks import near, onsets
from ied_viewer.detectors.registry import create_detector
from ied_viewer.review import Mark, Status


def false_times(marked, **settings):
    detector = create_detector("sca", "paper", {"rank": 1} | settings)
    detection = detector.detect(marked.recording, detector.train([marked]))
    times = onsets([mark for mark in detection.marks if mark.confidence >= 0.5])
    accepted = [mark for mark in marked.marks if mark.status is Status.ACCEPTED]
    return times[~near(times, accepted, 0.2)], detection


def test_the_paper_preset_raises_its_threshold_to_5_false_marks_a_minute(patient):
    plain, untold = false_times(patient.first, false_per_minute=0)
    raised, told = false_times(patient.first)
    assert len(plain) / 1.5 > 15
    assert len(raised) / 1.5 == pytest.approx(5, abs=1)
    assert np.isin(raised, plain).all()
    assert not untold.messages and "about 5 unmarked events a minute" in told.messages[0]


def test_it_tells_the_true_rate_where_pure_leaves_have_no_threshold_to_raise(patient):
    times, detection = false_times(patient.first, classifier="tree")
    told = int(re.search(r"about (\d+) unmarked", detection.messages[0])[1])
    assert told == pytest.approx(len(times) / 1.5, rel=0.1) and told > 15


def test_rejected_marks_count_as_false(patient):
    rejected = [Mark(time, status=Status.REJECTED) for time in false_times(patient.first)[0]]
    reviewed = replace(patient.first, marks=patient.marks + rejected)
    assert len(false_times(reviewed)[0]) / 1.5 <= 6


def test_the_threshold_is_never_lowered(patient):
    detector = create_detector("sca", settings={"false_per_minute": 60})
    assert detector.train([patient.first]).arrays["odds"] == 1
