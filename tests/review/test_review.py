import sqlite3
from contextlib import closing
from itertools import count

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ied_viewer import IedViewerError, Mark, Status
from ied_viewer.review.review import Review
from ied_viewer.review.schema import FORMAT_VERSION

ACCEPTED, REJECTED, CANDIDATE = Status.ACCEPTED, Status.REJECTED, Status.CANDIDATE
FILES = count()


def found(*onsets, confidence=0.8):
    return [
        Mark(t, channel="T3", channels=("T3", "F7"), confidence=confidence, detector="auto")
        for t in onsets
    ]


def states(review):
    return [(mark.onset, mark.status) for mark in review.sorted_marks()]


@pytest.fixture
def review(tmp_path):
    with Review(tmp_path / "a.iedreview", "signal", "first") as opened:
        opened.add_detection(found(1, 2, 3), {"detector": "auto"})
        yield opened


@pytest.fixture
def second(review):
    with Review(review.path, "signal", "second") as opened:
        yield opened


def test_looking_leaves_no_file(tmp_path):
    with Review(tmp_path / "a.iedreview", "signal") as review:
        assert review.undo() is None
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("score", range(1, 10))
def test_a_score_decides(review, score):
    review.decide([1], score)
    assert (review.marks[1].score, review.marks[1].status) == (
        score,
        ACCEPTED if score > 4 else REJECTED,
    )


def test_detecting_again_changes_no_decision_and_revives_nothing(review):
    review.decide([1], REJECTED)
    review.delete([2])
    review.decide([3], 9)
    review.move(3, 3.5, "F7")
    review.add_detection(found(1.03, 2, 3, 3.5, 8, confidence=0.6), {})
    review.add_detection(found(0.98, 9), {})
    assert states(review) == [(1, REJECTED), (3.5, ACCEPTED), (9, CANDIDATE)]


def test_a_bulk_decision_is_one_step_and_recorded_as_such(review):
    review.decide([1], ACCEPTED)
    review.decide([2, 3], REJECTED)
    assert [review.decided_in_bulk(key) for key in (1, 2, 3)] == [False, True, True]
    assert review.undo() == ("reject", [2, 3])
    assert [status for _, status in states(review)] == [ACCEPTED, CANDIDATE, CANDIDATE]


def test_an_import_joins_existing_marks_keeps_decisions_and_adds_nothing_twice(review):
    review.decide([1], REJECTED)
    marks = [
        Mark(1, status=ACCEPTED),
        Mark(2.02, status=ACCEPTED),
        Mark(5, confidence=0.1),
        Mark(7, channel="A", status=ACCEPTED),
        Mark(7, channel="B", status=REJECTED),
    ]
    before = review.sorted_marks()
    assert (review.import_marks(marks), review.import_marks(marks)) == ((4, 0, 1), (0, 4, 1))
    assert [(m.onset, m.status) for m in review.sorted_marks(0.9)] == [
        (1, REJECTED),
        (2.02, ACCEPTED),
        (5, CANDIDATE),
        (7, ACCEPTED),
        (7, REJECTED),
    ]
    review.undo()
    assert review.sorted_marks() == before


def test_many_marks_at_one_time_import_once(review):
    marks = [Mark(7, channel=f"C{number}", status=ACCEPTED) for number in range(3000)]
    assert [review.import_marks(marks).added for _ in range(2)] == [3000, 0]


def test_a_namesakes_opinions_can_be_imported_under_another_name(review):
    review.decide([1], 9)
    theirs = [Mark(1, status=REJECTED, reviewer="first")]
    assert "contradict" in str(review.import_marks(theirs))
    review.import_marks(theirs, "namesake")
    assert [(m.reviewer, m.status) for m in review.verdicts()] == [
        ("first", ACCEPTED),
        ("namesake", REJECTED),
    ]


def test_reviewers_keep_separate_decisions_and_a_blind_one_sees_none(review, second):
    review.decide([1], 9)
    second.decide([2], REJECTED)
    assert (second.marks[1].score, second.marks[1].reviewer) == (9, "first")
    second.view_as("second", blind=True)
    assert (second.marks[1].status, second.marks[1].confidence) == (CANDIDATE, None)
    second.decide([1], 2)
    assert review.refresh()
    assert {name: marks[1].score for name, marks in review.decisions_by_reviewer().items()} == {
        "first": 9,
        "second": 2,
    }
    assert review.marks[1].score == 9


def test_a_note_on_a_colleagues_mark_is_no_vote(review, second):
    review.decide([1], 9)
    second.annotate(1, "look again")
    assert (second.marks[1].score, second.marks[1].reviewer, second.marks[1].note) == (
        9,
        "first",
        "look again",
    )
    assert list(second.decisions_by_reviewer()) == ["first"]


def test_a_decision_on_a_mark_that_another_window_replaced_is_kept(review, second):
    second.add_detection(found(30), {})
    review.decide([2], ACCEPTED)
    second.refresh()
    assert states(second) == states(review) == [(2, ACCEPTED), (30, CANDIDATE)]


def test_a_locked_review_says_so_and_shows_no_change(review):
    review.store.connection.execute("PRAGMA busy_timeout = 10")
    with closing(sqlite3.connect(review.path)) as other:
        other.execute("BEGIN EXCLUSIVE")
        with pytest.raises(IedViewerError, match="another window"):
            review.decide([1], ACCEPTED)
    assert review.marks[1].status is CANDIDATE


def test_a_full_disk_says_so_and_loses_nothing(review, second):
    review.decide([1], ACCEPTED)
    before = review.sorted_marks()
    review.store.connection.execute("PRAGMA max_page_count = 1")
    with pytest.raises(IedViewerError, match="disk is full"):
        review.import_marks([Mark(10.0 + t, status=ACCEPTED) for t in range(2000)])
    second.refresh()
    assert review.sorted_marks() == second.sorted_marks() == before


def test_a_newer_review_is_refused_untouched(review):
    review.store.connection.execute(f"PRAGMA user_version = {FORMAT_VERSION + 1}")
    content = review.path.read_bytes()
    with pytest.raises(IedViewerError, match="newer"):
        Review(review.path, "signal")
    assert review.path.read_bytes() == content


def test_another_file_is_not_taken_for_a_review(tmp_path):
    (path := tmp_path / "a.iedreview").write_text("x" * 600)
    with pytest.raises(IedViewerError, match="not an IED Viewer review"):
        Review(path, "signal")
    assert path.read_text() == "x" * 600


ACTIONS = st.tuples(
    st.sampled_from(["decide", "bulk", "add", "move", "note", "delete", "import"]),
    st.integers(1, 9),
    st.text(st.characters(codec="utf-8"), max_size=5),
)


@settings(max_examples=25)
@given(st.lists(ACTIONS, max_size=7))
def test_undo_and_redo_retrace_any_actions_even_after_reopening(tmp_path, actions):
    path = tmp_path / f"{next(FILES)}.iedreview"
    with Review(path, "signal", "first") as review:
        review.add_detection(found(*range(8)), {})
        history = [review.sorted_marks()]
        for step, (action, number, text) in enumerate(actions):
            keys = list(review.marks)
            key, fresh = keys[number % len(keys)], Mark(20.0 + step, status=ACCEPTED, note=text)
            method, *arguments = {
                "decide": (review.decide, [key], number),
                "bulk": (review.decide, keys, number),
                "add": (review.add, fresh),
                "move": (review.move, key, 50.0 + step, text),
                "note": (review.annotate, key, text),
                "delete": (review.delete, [key]),
                "import": (review.import_marks, [fresh]),
            }[action]
            method(*arguments)
            history.append(review.sorted_marks())
    with Review(path, "signal", "first") as review:
        for step, expected in ((review.undo, history[::-1]), (review.redo, history)):
            seen = [review.sorted_marks()]
            while step():
                seen.append(review.sorted_marks())
            assert seen == expected
