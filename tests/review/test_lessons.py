import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from ied_viewer import IedViewerError, Mark, Status
from ied_viewer.review.lessons import LEARN, Learnt, Lesson
from ied_viewer.review.review import Review
from ied_viewer.review.schema import FORMAT_VERSION

FIXTURES = Path(__file__).parents[1] / "fixtures"
MISSED = Mark(9, channel="F8", channels=("F8",), confidence=0.7, detector=LEARN)


def lesson(review, confidences, found=()):
    learnt = {key: Learnt(0.95, confidence) for key, confidence in confidences.items()}
    missed = [(replace(mark, confidence=None), Learnt(0.95, mark.confidence)) for mark in found]
    return Lesson(review.basis(), 0.5, learnt, missed)


def teach(review, confidences, found=()):
    review.add_lesson(lesson(review, confidences, found))


def in_view(review):
    return [mark.onset for mark in review.sorted_marks(0.5)]


def query(path, statement):
    with closing(sqlite3.connect(path)) as connection:
        return connection.execute(statement).fetchall()


def version(path):
    return query(path, "PRAGMA user_version")[0][0]


@pytest.fixture
def review(tmp_path):
    with Review(tmp_path / "a.iedreview", "signal", "first") as opened:
        confidences = {1: 0.8, 2: 0.8, 3: 0.2}
        opened.add_detection([Mark(t, confidence=c) for t, c in confidences.items()], {})
        opened.decide([1], Status.REJECTED)
        yield opened


@pytest.fixture
def second(review):
    with Review(review.path, "signal", "second") as opened:
        yield opened


@pytest.fixture
def released(tmp_path):
    return Path(shutil.copyfile(FIXTURES / "review-v1.sqlite", tmp_path / "v1.iedreview"))


def test_a_lesson_is_undone_and_redone_after_reopening(review):
    before = review.sorted_marks()
    teach(review, {2: 0.1, 3: 0.9}, [MISSED])
    after = review.sorted_marks()
    assert in_view(review) == [1, 3, 9]
    with Review(review.path, "signal", "first") as again:
        assert again.sorted_marks() == after
        assert again.undo().action == "learn"
        assert again.sorted_marks() == before
    with Review(review.path, "signal", "first") as again:
        assert again.redo().action == "learn"
        assert again.sorted_marks() == after


def test_a_lesson_replaces_the_last_and_the_same_one_is_no_step(review):
    teach(review, {2: 0.1}, [MISSED])
    assert review.basis().marks[2].confidence == 0.8
    teach(review, {2: 0.1}, [MISSED])
    teach(review, {3: 0.9})
    assert in_view(review) == [1, 2, 3]
    assert [review.undo().action for _ in range(3)] == ["learn", "learn", "reject"]


def test_a_new_action_drops_an_undone_lesson_with_its_rows(review):
    teach(review, {2: 0.1})
    review.undo()
    review.decide([3], 9)
    assert review.redo() is None
    assert not query(review.path, "SELECT edit FROM confidences UNION SELECT edit FROM lessons")


def test_a_mark_decided_before_or_during_learning_stays_as_it_is(review):
    teach(review, {3: 0.9}, [MISSED])
    review.decide([3, 4], Status.ACCEPTED)
    pending = lesson(review, {2: 0.1})
    review.decide([2], Status.ACCEPTED)
    before = review.sorted_marks()
    review.add_lesson(pending)
    assert review.sorted_marks() == before


def test_a_mark_added_during_learning_is_not_found_as_well(review):
    pending = lesson(review, {}, [MISSED])
    review.add(Mark(9.02, status=Status.ACCEPTED))
    review.add_lesson(pending)
    assert in_view(review) == [1, 2, 9.02]


def test_a_detection_ends_the_lessons_and_keeps_the_found_marks_that_were_decided(review):
    teach(review, {2: 0.1}, [MISSED, Mark(12, confidence=0.6, detector=LEARN)])
    review.decide([4], Status.ACCEPTED)
    stale = lesson(review, {2: 0.3})
    review.add_detection([Mark(2, confidence=0.8)], {})
    assert in_view(review) == [1, 2, 9]
    with pytest.raises(IedViewerError, match="new detection"):
        review.add_lesson(stale)
    assert [review.undo().action for _ in range(2)] == ["accept", "reject"]


def test_an_import_joins_a_found_mark(review):
    teach(review, {}, [MISSED])
    review.import_marks([Mark(9.02, status=Status.ACCEPTED)])
    assert in_view(review) == [1, 2, 9.02]


def test_a_colleague_sees_a_lesson_until_they_have_their_own(review, second):
    teach(review, {2: 0.1})
    assert second.refresh()
    assert in_view(second) == [1]
    teach(second, {3: 0.9})
    teach(review, {2: 0.2})
    second.refresh()
    assert (in_view(review), in_view(second)) == ([1], [1, 2, 3])


def test_a_blind_pass_takes_nothing_from_a_colleagues_decisions(review, second):
    teach(review, {2: 0.1, 3: 0.9}, [MISSED])
    second.refresh()
    teach(second, {2: 0.2})  # learnt in the open, from the first reviewer's rejection
    stale = lesson(second, {2: 0.3})
    second.view_as("second", blind=True)
    assert in_view(second) == [1, 2]
    assert {mark.status for mark in second.basis().marks.values()} == {Status.CANDIDATE}
    with pytest.raises(IedViewerError, match="blind pass has changed"):
        second.add_lesson(stale)
    teach(second, {3: 0.9}, [MISSED])
    assert in_view(second) == [1, 2, 3, 9]
    assert {(mark.confidence, mark.detector) for mark in second.marks.values()} == {(None, "")}
    assert second.marks.keys() == review.marks.keys()


def test_version_1_is_read_untouched_and_stays_version_1_until_learn(released):
    content = released.read_bytes()
    released.chmod(0o444)
    with Review(released, "", "first") as review:
        review.view_as("second", blind=True)
        review.refresh()
    assert released.read_bytes() == content
    released.chmod(0o644)
    with Review(released, "", "first") as review:
        review.decide([1], 8)
        review.add_detection([Mark(5, confidence=0.9)], {})
        teach(review, {})
    assert version(released) == 1


def test_migration_keeps_every_record_and_gives_the_tables_of_a_new_review(released, review):
    tables = [f"SELECT * FROM {name}" for name in ("facts", "runs", "findings")]
    tables.append("SELECT d.*, e.* FROM decisions d JOIN edits e ON edit = id")
    rows = [query(released, table) for table in tables]
    with Review(released, "", "third") as old, Review(released, "", "third") as other_window:
        marks = old.sorted_marks()
        teach(old, {4: 0.1})
        assert other_window.refresh()
        assert other_window.marks[4].confidence == 0.1
        old.undo()
        assert old.sorted_marks() == marks
    assert version(released) == FORMAT_VERSION
    assert [query(released, table) for table in tables] == rows
    layout = "SELECT sql FROM sqlite_master ORDER BY name"
    assert query(released, layout) == query(review.path, layout)


def test_a_failed_migration_leaves_version_1(released):
    content = released.read_bytes()
    with Review(released, "", "first") as review:
        marks = review.sorted_marks()
        review.store.connection.execute("PRAGMA max_page_count = 1")
        with pytest.raises(IedViewerError, match="disk is full"):
            teach(review, {4: 0.1}, [MISSED])
        assert review.sorted_marks() == marks
        assert released.read_bytes() == content
        review.store.connection.execute("PRAGMA max_page_count = 1000")
        teach(review, {4: 0.1}, [MISSED])
    with Review(released, "", "first") as review:
        assert MISSED in review.sorted_marks()


def test_a_review_that_a_newer_program_upgrades_meanwhile_is_not_written(review):
    query(review.path, f"PRAGMA user_version = {FORMAT_VERSION + 1}")
    with pytest.raises(IedViewerError, match="newer"):
        review.decide([2], 9)


def test_a_version_2_review_opens_whole(tmp_path):
    path = Path(shutil.copyfile(FIXTURES / "review-v2.sqlite", tmp_path / "v2.iedreview"))
    with Review(path, "signal", "first") as review:
        assert review.sorted_marks() == [
            Mark(1, status=Status.REJECTED, confidence=0.8, reviewer="first"),
            Mark(2, confidence=0.1),
            Mark(3, confidence=0.9),
            MISSED,
        ]
        assert review.basis().learnt[2] == (0.95, 0.1)
        assert review.redo().action == "learn"
        assert in_view(review) == [1, 2]
        review.view_as("second", blind=True)
        assert in_view(review) == [1, 2]
        review.view_as("second", blind=False)
        assert in_view(review) == [1]
