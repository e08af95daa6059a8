import shutil
from pathlib import Path

import pytest

from ied_viewer.review import Mark, Status
from ied_viewer.review.curation import NO_FOCUS, Arrangement, Focus, Statement
from ied_viewer.review.review import Review
from ied_viewer.review.schema import FORMAT_VERSION

FIXTURES = Path(__file__).parents[1] / "fixtures"
LESION = Focus(None, "Lesion", ("T3", "T4"), ((1.0, 0.0),))


def opened(tmp_path, fixture, reviewer="first"):
    return Review(Path(shutil.copyfile(FIXTURES / fixture, tmp_path / "r.iedreview")), "", reviewer)


@pytest.mark.parametrize("fixture", ["review-v1.sqlite", "review-v2.sqlite"])
def test_an_older_review_is_upgraded_by_its_first_focus_and_loses_nothing(tmp_path, fixture):
    with opened(tmp_path, fixture) as review:
        marks = dict(review.marks)
        assert not review.curation().foci
        assert review.path.read_bytes() == (FIXTURES / fixture).read_bytes()
        review.arrange("rename", Arrangement([(LESION, list(marks))]))
    with Review(review.path, "", "first") as review:
        assert review.marks == marks and review.curated.members == dict.fromkeys(marks, 1)
        assert review.store.connection.execute("PRAGMA user_version").fetchone() == (
            FORMAT_VERSION,
        )


def test_a_version_3_review_opens_whole(tmp_path):
    with opened(tmp_path, "review-v3.sqlite") as review:
        assert review.curated.foci == {1: LESION._replace(key=1)}
        assert review.curated.members == {1: 1, 2: 1, 3: NO_FOCUS}
        assert review.curated.ticks == {1: {3: True}}
        assert Statement.of(review.store, "first") == (
            "Spikes.",
            "first",
            "2026-01-02",
            (5.0,),
            "digest",
        )
        assert [review.undo().action for _ in range(2)] == ["criterion", "merge foci"]
        assert not review.curated.ticks and review.curated.members[2] == 2


def test_a_blind_pass_has_only_its_own_foci_and_ticks(tmp_path):
    with opened(tmp_path, "review-v3.sqlite", "second") as review:
        assert review.curated.foci and review.curated.ticks
        review.view_as("second", blind=True)
        assert not (review.curated.foci or review.curated.members or review.curated.ticks)
        review.arrange("rename", Arrangement([(LESION, [1])]))
        assert list(review.curated.foci) == [3]


def test_a_tick_is_no_vote_and_keeps_its_mark_through_a_detection(tmp_path):
    with Review(tmp_path / "r.iedreview", "fingerprint", "first") as review:
        review.add_detection([Mark(5, confidence=0.9)], {})
        review.tick(1, 0, False)
        review.add_detection([], {})
        assert review.marks[1].status is Status.CANDIDATE
        assert review.curation().ticks == {(5, ""): {0: False}}
        review.tick(1, 0, None)
        assert review.curated.ticks == {1: {}}
