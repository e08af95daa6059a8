import numpy as np
import pytest
from sklearn.metrics import cohen_kappa_score

from ied_viewer.analysis.agreement import compare_reviewers
from ied_viewer.case import open_case
from ied_viewer.errors import IedViewerError
from ied_viewer.recording.memory import from_array
from ied_viewer.review import Mark, Status, status_for
from tests.implants import write_implant


def scored(reviewer, scores, shift=0.0):
    """One mark a second; a score of None leaves it undecided."""
    return [
        Mark(t + shift, reviewer=reviewer, score=s, status=status_for(s) if s else Status.CANDIDATE)
        for t, s in enumerate(scores)
    ]


@pytest.mark.parametrize("seed", range(4))
def test_kappas_equal_those_of_scikit_learn(seed):
    rng = np.random.default_rng(seed)
    first = rng.choice([1, 2, 4, 5, 8, 9], 80)
    second = np.clip(first + rng.integers(-3, 4, 80), 1, 9)
    (pair,) = compare_reviewers(scored("a", first) + scored("b", second, 0.04)).pairs
    assert pair.kappa == pytest.approx(cohen_kappa_score(first >= 5, second >= 5))
    weighted = cohen_kappa_score(first, second, labels=range(1, 10), weights="quadratic")
    assert pair.weighted_kappa == pytest.approx(weighted)
    assert (pair.compared, pair.scored) == (80, 80)
    assert pair.agreed == ((first >= 5) == (second >= 5)).sum()


def test_undecided_and_unpaired_marks_are_not_compared():
    agreement = compare_reviewers(scored("a", [9, 9, 1, 7]) + scored("b", [9, None, 6]))
    assert agreement.pairs[0].table == ((0, 1), (0, 1))
    assert [event.onset for event in agreement.disagreements] == [2]


def test_readers_of_a_whole_recording_reject_what_they_leave_unmarked():
    recording = from_array(np.zeros((1, 2000)), 100, ["T3"])
    agreement = compare_reviewers(scored("a", [9, 9, 9]) + scored("b", [9, 9]), recording)
    assert agreement.pairs[0].table == ((17, 0), (1, 2))
    assert [event.onset for event in agreement.disagreements] == [2]


def test_kappa_is_undefined_when_all_answers_are_one():
    (pair,) = compare_reviewers(scored("a", [9, 9]) + scored("b", [9, 9])).pairs
    assert (pair.kappa, pair.weighted_kappa) == (None, None)


def test_the_consensus_is_the_majority_and_a_tie_stays_open():
    marks = scored("a", [9, 2, 8]) + scored("b", [7, 3, 1], 0.02) + scored("c", [1, 6], -0.03)
    agreement = compare_reviewers(marks)
    assert len(agreement.pairs) == 3
    assert [(m.onset, m.status, m.score, m.note) for m in agreement.consensus()] == [
        (0, Status.ACCEPTED, 7, "2 of 3 accepted"),
        (1, Status.REJECTED, 2, "1 of 3 accepted"),
        (2, Status.CANDIDATE, None, "1 of 2 accepted"),
    ]


def test_one_reviewer_and_a_detector_are_not_enough():
    with pytest.raises(IedViewerError, match="two reviewers"):
        compare_reviewers([*scored("a", [9]), Mark(0, detector="nnmf")])


@pytest.mark.parametrize(("channel", "events"), [("RH2", 2), ("RH2-RH3", 2), ("LH3-LH4", 1)])
def test_marks_at_one_moment_on_different_shafts_are_different_events(tmp_path, channel, events):
    with open_case(write_implant(tmp_path / "depth.edf")) as case:
        for name, place in (("a", "LH2"), ("b", channel)):
            case.review.import_marks([Mark(5, channel=place, status=Status.ACCEPTED)], name)
        assert len(case.consensus()) == events
