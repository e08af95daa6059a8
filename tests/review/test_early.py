from dataclasses import replace

import pytest

from ied_viewer import Mark, Status
from ied_viewer.review.review import Review

RUN = {"detector": "auto"}


def mark(onset, *channels, confidence=0.9):
    channels = channels or ("T3",)
    return Mark(onset, channel=channels[0], channels=channels, confidence=confidence)


@pytest.fixture
def review(tmp_path):
    with Review(tmp_path / "a.iedreview", "signal", "Ada") as review:
        review.contacts = {"A1": ("A", 1), "B1": ("B", 1)}
        yield review


def shown(review):
    return [(m.onset, m.status.value[0]) for m in review.sorted_marks()]


def key_at(review, onset):
    return next(key for key, m in review.marks.items() if m.onset == onset)


def test_the_final_marks_take_the_place_and_keys_of_the_early_ones(review):
    review.add_early([mark(1), mark(2), mark(3)])
    review.add_early([mark(4), mark(5)])
    review.decide([key_at(review, 1)], Status.ACCEPTED)
    review.decide([key_at(review, 2)], Status.REJECTED)
    selected = key_at(review, 4)
    assert review.has_unfinished_detection and not review.store.runs()
    review.add_detection([mark(1.02), mark(4.01, confidence=0.6), mark(5), mark(6)], RUN)
    assert shown(review) == [(1, "a"), (2, "r"), (4.01, "c"), (5, "c"), (6, "c")]
    assert review.marks[selected] == mark(4.01, confidence=0.6)
    assert not review.has_unfinished_detection
    review.undo(), review.undo()
    assert shown(review) == [(1.02, "c"), (4.01, "c"), (5, "c"), (6, "c")]


def test_a_decision_undone_before_the_end_and_redone_after_it_is_one_mark(review):
    review.add_early([mark(1)])
    review.decide(list(review.marks), Status.ACCEPTED)
    review.undo()
    assert shown(review) == [(1, "c")]
    review.add_detection([mark(1)], RUN)
    review.redo()
    assert shown(review) == [(1, "a")]


def test_shafts_that_the_end_joins_keep_the_one_decision(review):
    review.add_early([mark(1, "A1"), mark(1.01, "B1")])
    review.decide([key_at(review, 1.01)], Status.ACCEPTED)
    review.add_detection([mark(1, "A1", "B1")], RUN)
    assert shown(review) == [(1.01, "a")]
    review.undo()
    assert review.sorted_marks() == [mark(1, "A1", "B1")]


def test_a_shaft_that_the_end_splits_off_gets_its_own_candidate(review):
    review.add_early([mark(1, "A1", "B1")])
    review.decide(list(review.marks), Status.ACCEPTED)
    review.add_detection([mark(1, "A1"), mark(1.01, "B1")], RUN)
    assert shown(review) == [(1, "a"), (1.01, "c")]


@pytest.mark.parametrize("crashes", [False, True])
def test_a_stop_leaves_the_earlier_candidates_the_decisions_and_no_run(review, crashes):
    review.add_detection([mark(1), mark(9)], {"detector": "nnmf"})
    review.add_early([mark(1.05), mark(2), mark(3)])
    assert shown(review) == [(1, "c"), (2, "c"), (3, "c"), (9, "c")]
    review.decide([key_at(review, 2)], Status.ACCEPTED)
    if not crashes:
        assert review.withdraw_early() == 1
        assert shown(review) == [(1, "c"), (2, "a"), (9, "c")]
        assert len(review.store.findings()) == 3
    with Review(review.path, "signal", "Ada") as again:
        assert shown(again) == [(1, "c"), (2, "a"), (9, "c")]
        assert again.has_unfinished_detection and len(again.store.runs()) == 1
        again.add_early([mark(2), mark(3)])
        again.add_detection([mark(2), mark(3)], RUN)
        assert shown(again) == [(2, "a"), (3, "c")] and not again.has_unfinished_detection


def test_a_stop_without_decisions_leaves_nothing(review):
    review.add_early([mark(1)])
    assert review.withdraw_early() == 0
    assert not (review.marks or review.store.findings() or review.has_unfinished_detection)


def test_an_import_meanwhile_decides_on_the_early_mark(review):
    review.add_early([mark(1)])
    review.import_marks([replace(mark(1.03), status=Status.ACCEPTED)])
    assert shown(review) == [(1.03, "a")]


def test_a_decision_outlasts_another_windows_detection(review):
    review.add_early([mark(1), mark(2)])
    with Review(review.path, "signal", "Bo") as other:
        assert not other.marks
        other.add_detection([mark(7)], RUN)
        review.decide([key_at(review, 1)], Status.ACCEPTED)
        other.refresh()
        assert shown(other) == shown(review) == [(1, "a"), (7, "c")]
