import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from ied_viewer.errors import IedViewerError
from ied_viewer.review import Mark, Status
from ied_viewer.review.continuation import adds_to, copy_review, was_worked_on
from ied_viewer.review.curation import Arrangement, Focus
from ied_viewer.review.relocation import Relocation, relocate
from ied_viewer.review.review import Review
from ied_viewer.review.span import Kind, Span

FIXTURES = Path(__file__).parents[1] / "fixtures"
SEIZURE = Span(10, 12.5, Kind.SEIZURE, "left temporal")


def stage(onset, duration, state):
    return Span(onset, duration, Kind.STAGE, state)


def put(review, span, key=None):
    review.change_spans("put", lambda stored: stored.putting(span, key))


def listed(review):
    return [(span.onset, span.duration, span.text) for span in review.spans.values()]


def opened(tmp_path, version, reviewer="first"):
    source = FIXTURES / f"review-v{version}.sqlite"
    return Review(Path(shutil.copyfile(source, tmp_path / "old.iedreview")), "", reviewer)


@pytest.fixture
def review(tmp_path):
    with Review(tmp_path / "r.iedreview", "signal", "first") as review:
        yield review


@pytest.mark.parametrize("version", [1, 2, 3])
def test_an_older_review_is_upgraded_by_its_first_span_and_loses_nothing(tmp_path, version):
    with opened(tmp_path, version) as review:
        marks, curation = dict(review.marks), review.curation()
        assert marks and not review.spans
        review.import_marks([])
        assert review.store.connection.execute("PRAGMA user_version").fetchone() == (version,)
        put(review, SEIZURE)
    with Review(review.path, "", "first") as review:
        assert review.marks == marks
        assert review.curation() == replace(curation, spans=(replace(SEIZURE, reviewer="first"),))


def test_a_version_4_review_opens_whole(tmp_path):
    with opened(tmp_path, 4) as review:
        assert [
            (*span.content, span.reviewer, span.imported) for span in review.spans.values()
        ] == [
            (0, 30, "sleep stage", "N2", "first", True),
            (10, 12.5, "seizure", "left temporal", "first", False),
            (30, 30, "sleep stage", "REM", "first", False),
            (40, 5, "artefact", "chewing", "second", True),
            (60, 30, "sleep stage", "N2", "first", True),
            (70, 10, "activation", "photic", "first", False),
            (85, 0, "comment", "Augen geöffnet", "first", False),
        ]
        assert review.redo().action == "delete artefact"
        assert len(review.spans) == 6


def test_adding_changing_and_deleting_are_undone_and_redone(review):
    states = [listed(review)]
    put(review, SEIZURE)
    states.append(listed(review))
    put(review, replace(SEIZURE, duration=20), 1)
    states.append(listed(review))
    review.change_spans("delete", lambda stored: stored.deleting([1]))
    assert states[1:] == [[(10, 12.5, "left temporal")], [(10, 20, "left temporal")]]
    assert not review.spans
    for state in states[::-1]:
        review.undo()
        assert listed(review) == state
    review.redo()
    assert listed(review) == states[1]


def test_a_stage_set_by_hand_cuts_the_hypnogram_and_outlasts_a_second_import(review):
    hypnogram = [stage(0, 90, "N2"), stage(90, 30, "N3")]
    review.merge([], hypnogram)
    assert review.merge([], hypnogram).spans == (0, 2, 0, 0)
    put(review, stage(30, 30, "W"))
    assert review.merge([], hypnogram).spans == (0, 1, 1, 0)
    assert listed(review) == [(0, 30, "N2"), (30, 30, "W"), (60, 30, "N2"), (90, 30, "N3")]
    assert review.merge([], [stage(0, 100, "N1")]).spans == (2, 0, 1, 3)
    assert listed(review) == [(0, 30, "N1"), (30, 30, "W"), (60, 40, "N1"), (100, 20, "N3")]
    with pytest.raises(IedViewerError, match="needs a length"):
        put(review, stage(5, 0, "N2"))


def test_an_import_is_one_step_and_does_not_bring_back_a_deleted_span(review):
    result = review.merge([Mark(5, status=Status.ACCEPTED)], [SEIZURE, SEIZURE])
    assert str(result) == "Imported 1 marks. Imported 1 span. Already there: 1."
    review.undo()
    assert not (review.marks or review.spans)
    review.redo()
    review.change_spans("delete", lambda stored: stored.deleting([1]))
    assert review.merge([], [SEIZURE]).spans.overruled == 1
    assert review.marks and not review.spans


def test_an_imported_row_without_a_channel_leaves_the_marks_own(review):
    review.add_detection([Mark(5, channel="T3"), Mark(9, channel="T4")], {})
    review.move(2, 9, "F8")
    review.import_marks([Mark(onset, status=Status.ACCEPTED) for onset in (5.02, 9.02)])
    assert [(m.channel, m.status) for m in review.sorted_marks()] == [
        ("T3", Status.ACCEPTED),
        ("F8", Status.ACCEPTED),
    ]


def test_a_blind_pass_follows_a_colleague_in_nothing_but_sleep_stages(review):
    review.add_detection([Mark(5, channel="T3")], {})
    put(review, SEIZURE)
    review.arrange("rename", Arrangement([(Focus(None, "Mine"), [1])]))
    review.tick(1, 0, True)
    review.view_as("first", blind=True)
    before = review.curation()
    with Review(review.path, "signal", "second") as colleague:
        colleague.change_spans("delete", lambda stored: stored.deleting([1]))
        for kind in Kind:
            put(colleague, Span(30, 30, kind, "N2"))
        colleague.arrange("move", Arrangement([(Focus(None, "Theirs"), [1])], dissolved=[1]))
        colleague.tick(1, 0, None)
        colleague.tick(1, 1, False)
    review.merge([], [Span(70, 5, Kind.SEIZURE, reviewer="third")])
    theirs = replace(stage(30, 30, "N2"), reviewer="second")
    assert review.curation() == replace(before, spans=(*before.spans, theirs))
    review.view_as("first", blind=False)
    assert len(review.spans) == len(Kind) + 1


def test_a_window_that_is_behind_cannot_delete_another_span_than_it_shows(review):
    put(review, SEIZURE)
    with Review(review.path, "signal", "second") as behind:
        shown = list(behind.spans)
        review.undo()
        put(review, Span(70, 5, Kind.ARTEFACT))
        behind.change_spans("delete", lambda stored: stored.deleting(shown))
        assert listed(behind) == [(70, 5, "")]


def test_spans_move_with_their_signal(review):
    put(review, SEIZURE)
    moved = Relocation(lambda onset, duration: (onset + 100, duration + 7), str, {})
    relocate(review.store, lambda: moved, write=True)
    with Review(review.path, "signal", "first") as again:
        assert listed(again) == [(110, 19.5, "left temporal")]


def test_a_span_is_work_that_another_copy_lacks(review, tmp_path):
    review.add(Mark(5, status=Status.ACCEPTED))
    copy_review(review.path, copy := tmp_path / "copy.iedreview")
    with Review(copy, "signal", "second") as continued:
        put(continued, SEIZURE)
        assert was_worked_on(copy) and adds_to(copy, review.path)
        review.merge([], list(continued.spans.values()))
    assert not adds_to(copy, review.path)


def test_a_focus_or_a_tick_leaves_a_review_open_to_the_release_that_wrote_it(tmp_path):
    with opened(tmp_path, 3) as review:
        key = next(iter(review.marks))
        review.tick(key, 0, True)
        review.arrange("rename", Arrangement([(Focus(None, "Mine"), [key])]))
        assert review.store.connection.execute("PRAGMA user_version").fetchone() == (3,)
