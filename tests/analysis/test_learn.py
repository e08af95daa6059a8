from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from ied_viewer import IedViewerError, Mark, Status
from ied_viewer.analysis.learn import apply_lesson, basis_of, study
from ied_viewer.recording.memory import from_array
from ied_viewer.recording.recording import Span
from ied_viewer.review.review import Review
from ied_viewer.review.span import Kind
from ied_viewer.review.span import Span as ReviewSpan
from ied_viewer.simulate import simulate

ACCEPTED, REJECTED = Status.ACCEPTED, Status.REJECTED


@cache
def two_foci(kind):
    made = simulate(kind, 2, 3, per_minute=20, contacts=24)
    marks = [
        [Mark(d.onset, channel=d.channel, confidence=0.9) for d in made.discharges if d.focus == n]
        for n in (0, 1)
    ]
    return from_array(made.data(), made.rate, made.labels), *marks


class Reader:
    """Reviews two simulated foci, and knows marks by their times."""

    def __init__(self, review, kind):
        self.review = review
        self.recording, self.first, self.second = two_foci(kind)
        review.add_detection(self.first + self.second, {})

    def keys(self, marks):
        onsets = {mark.onset for mark in marks}
        return [key for key, mark in self.review.marks.items() if mark.onset in onsets]

    def decide(self, marks, status):
        self.review.decide(self.keys(marks), status)

    def learn(self, threshold=0.5):
        lesson = study(self.recording, basis_of(self.review), threshold)
        return apply_lesson(self.review, lesson).summary

    def confidences(self, marks):
        return np.array([self.review.confidence_of(key) for key in self.keys(marks)])


@pytest.fixture
def review(tmp_path):
    with Review(tmp_path / "a.iedreview", "signal", "first") as opened:
        yield opened


@pytest.fixture
def reader(review):
    return Reader(review, "scalp")


@pytest.fixture(params=["scalp", "intracranial"])
def any_reader(review, request):
    return Reader(review, request.param)


def test_accepting_one_focus_raises_it_and_leaves_the_other_alone(any_reader):
    reader = any_reader
    reader.decide(reader.first[:5], ACCEPTED)
    assert "Lowered: 0." in reader.learn()
    assert (reader.confidences(reader.first[5:]) > 0.9).all()
    assert (reader.confidences(reader.second) == 0.9).all()


def test_nothing_is_newly_found_in_a_seizure(review):
    recording, first, _ = two_foci("scalp")
    review.import_marks([replace(mark, status=ACCEPTED) for mark in first if mark.onset < 40])
    review.change_spans("add", lambda stored: stored.putting(ReviewSpan(40, 40, Kind.SEIZURE)))
    found = [mark.onset for mark, _ in study(recording, basis_of(review), 0.5).found]
    assert any(40 < mark.onset < 80 for mark in first)
    assert found and not any(40 < onset < 80 for onset in found)


def test_rejecting_one_kind_hides_it_alone_and_says_where(any_reader):
    reader = any_reader
    reader.decide(reader.first[:6], REJECTED)
    said = reader.learn()
    hidden = np.sum(reader.confidences(reader.first[6:]) < 0.5)
    assert hidden >= 0.7 * len(reader.first[6:])
    assert f"Left view: {hidden} ({reader.first[-1].channel} " in said
    assert (reader.confidences(reader.second) == 0.9).all()


@pytest.mark.parametrize("slider", [0.5, 0.85])
def test_two_mistaken_rejections_hide_nothing(reader, slider):
    reader.decide(reader.first[:2], REJECTED)
    assert "Left view: 0." in reader.learn(slider)
    assert slider <= reader.confidences(reader.first).min() < 0.9


def test_rejecting_the_doubtful_members_of_a_focus_leaves_its_sure_ones_in_view(reader):
    doubtful = [replace(mark, confidence=0.55) for mark in reader.first[:5]]
    reader.review.add_detection(doubtful + reader.first[5:], {})
    reader.decide(doubtful, REJECTED)
    assert "Left view: 0." in reader.learn()


def test_rejections_among_accepted_marks_of_the_same_focus_hide_nothing(reader):
    reader.decide(reader.first[:4], ACCEPTED)
    reader.decide(reader.first[4:8], REJECTED)
    assert "Left view: 0." in reader.learn()


def test_learning_again_changes_nothing_and_reopening_gives_the_marks_back(reader):
    reader.review.add_detection(reader.first + reader.second[:8], {})
    reader.decide(reader.first[:6], REJECTED)
    reader.decide(reader.second[:4], ACCEPTED)
    assert "Newly found" in reader.learn()
    once = dict(reader.review.marks)
    assert reader.learn().endswith("Nothing changed.")
    assert reader.review.marks == once
    reader.decide(reader.first[:6] + reader.second[:4], Status.CANDIDATE)
    assert "Lowered: 0." in reader.learn()
    assert (reader.confidences(reader.first) == 0.9).all()


def test_without_a_rejection_no_later_lesson_lowers_what_an_earlier_one_raised(reader):
    reader.review.add_detection([replace(m, confidence=0.2) for m in reader.first[:14]], {})
    steps = (reader.first[:3], ACCEPTED), (reader.first[3:7], ACCEPTED)
    for marks, status in (*steps, (reader.first[:6], Status.CANDIDATE)):
        reader.decide(marks, status)
        before = dict(reader.review.marks)
        reader.learn()
        assert all(reader.review.marks[k].confidence >= m.confidence for k, m in before.items())
    assert (reader.confidences(reader.first[7:14]) > 0.5).all()


def test_rough_times_alone_find_the_rest_of_their_focus_but_not_a_deleted_mark(any_reader):
    reader, review = any_reader, any_reader.review
    review.add_detection([], {})
    review.import_marks([Mark(m.onset + 0.02, status=ACCEPTED) for m in reader.first[:5]])
    review.delete([review.add(reader.first[5])])
    reader.learn()
    found = [mark for mark in review.sorted_marks(0.5) if mark.detector == "learn"]
    assert len(found) > 0.6 * len(reader.first[6:])
    for mark in found:
        assert min(abs(mark.onset - true.onset) for true in reader.first[6:]) < 0.06
        assert mark.channel in {true.channel for true in reader.first}


def test_imported_marks_without_a_confidence_are_ranked_and_stay_in_view(reader):
    reader.review.add_detection([], {})
    reader.review.import_marks([Mark(mark.onset) for mark in reader.first + reader.second])
    reader.decide(reader.first[:5], REJECTED)
    reader.decide(reader.second[:5], ACCEPTED)
    assert "Left view: 0." in reader.learn()
    assert reader.confidences(reader.first[5:]).max() < 0.5
    assert reader.confidences(reader.second[5:]).min() > 0.5


def test_a_blind_pass_learns_from_its_own_decisions_alone(reader):
    reader.decide(reader.first[:6], REJECTED)
    reader.learn()
    reader.review.view_as("second", blind=True)
    with pytest.raises(IedViewerError, match="nothing to learn from"):
        reader.learn()
    reader.decide(reader.second[:3], ACCEPTED)
    assert "3 accepted and 0 rejected" in reader.learn()
    assert (reader.confidences(reader.first) == 0.9).all()


def test_thousands_of_decisions_on_one_channel_leave_room_for_a_small_focus(reader):
    many = [Mark(t, channel="Cz", status=ACCEPTED) for t in np.linspace(0, 0.1, 3000).tolist()]
    reader.review.import_marks(many)
    reader.decide(reader.first[:4], ACCEPTED)
    reader.learn()
    assert (reader.confidences(reader.first[4:]) > 0.9).all()


@pytest.mark.parametrize("labels", [["T3"], ["LA1", "LA2"]])
def test_flat_signal_and_marks_in_gaps_teach_nothing(review, labels):
    flat = from_array(np.zeros((len(labels), 400), np.float32), 100, labels)
    flat = replace(flat, spans=(Span(0, 2, 0), Span(10, 12, 2)))
    review.add_detection([Mark(t, channel="gone", confidence=0.7) for t in (0, 1, 5, 11, 12)], {})
    review.decide([1, 3], ACCEPTED)
    review.decide([2], REJECTED)
    assert not apply_lesson(review, study(flat, basis_of(review), 0.5)).changed
