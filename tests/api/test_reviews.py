from dataclasses import astuple, replace

import pytest

from ied_viewer import (
    IedViewerError,
    IedViewerWarning,
    Mark,
    Status,
    findings,
    open_recording,
    read_review,
)
from ied_viewer.case import open_case
from ied_viewer.exchange.importing import read_marks
from ied_viewer.review.span import Kind, Span


@pytest.fixture
def reviewed(scalp_file):
    with open_case(scalp_file, reviewer="first") as case:
        case.review.add_detection([Mark(0.3, confidence=0.9), Mark(0.7, confidence=0.1)], {})
        case.review.import_marks(truth := case.read_marks(scalp_file.with_suffix(".csv")))
        case.review.import_marks([replace(truth[0], status=Status.REJECTED, score=2)], "second")
        case.review.merge([], [Span(60, 60, Kind.SEIZURE, "left")])
    return scalp_file


def state(*folders):
    """A folder's time tells of a file that came and went."""
    paths = [path for folder in folders for path in (folder, *folder.rglob("*"))]
    return {path: (path.stat().st_mtime_ns, path.is_file() and path.read_bytes()) for path in paths}


def test_a_review_gives_the_listed_marks_and_each_reviewers_own(reviewed):
    review, truth = read_review(open_recording(reviewed)), read_marks(reviewed.with_suffix(".csv"))
    assert [mark.onset for mark in review.marks] == [0.3, *(mark.onset for mark in truth)]
    assert {name: len(marks) for name, marks in review.decisions.items()} == {
        "first": len(truth),
        "second": 1,
    }
    assert [astuple(span) for span in review.spans] == [(60, 60, "seizure", "left")]


def test_findings_are_what_the_command_prints(reviewed, printed):
    with pytest.warns(IedViewerWarning, match="1 candidate not yet reviewed"):
        found = findings(reviewed)
    assert found["foci"] and found == printed("findings", reviewed)
    accepted = [mark for mark in read_review(reviewed).marks if mark.status is Status.ACCEPTED]
    assert found["count"] == sum(not 60 <= mark.onset <= 120 for mark in accepted) < len(accepted)


def test_findings_of_a_raw_count_its_accepted_marks(raw, scalp_file):
    truth = read_marks(scalp_file.with_suffix(".csv"))
    with pytest.warns(IedViewerWarning, match="not counted"):
        found = findings(raw, [*truth, Mark(1)])
    assert found["count"] == len(truth)
    assert [f["name"] for f in found["foci"]] == [
        f["name"] for f in findings(scalp_file, truth)["foci"]
    ]


@pytest.mark.parametrize("read_only", [False, True])
def test_reading_touches_no_file(reviewed, tmp_path, home, printed, read_only):
    """Opening to write would move this review to today's names, or copy it, and edit the tree."""
    with open_case(reviewed) as case:
        reading = case.review.store.fact("reading")
        case.review.remember("reading", reading | {"names": reading["names"][::-1]})
    (tmp_path / "dataset_description.json").write_text("{}")
    if read_only:
        case.review.path.chmod(0o444)
    before = state(tmp_path, home)
    assert read_review(reviewed).marks
    with pytest.warns(IedViewerWarning):
        assert findings(reviewed) == printed("findings", reviewed)
    assert state(tmp_path, home) == before


def test_a_recording_without_a_review_says_so_and_gets_none(scalp_file, raw, tmp_path, home):
    before = state(tmp_path, home)
    with pytest.warns(IedViewerWarning, match="no review"):
        assert findings(scalp_file)["count"] == 0
    for given, review, words in (
        (scalp_file, None, "has no review"),
        (scalp_file, tmp_path / "gone.iedreview", "Check the name"),
        (tmp_path / "scalp.edf.iedreview", None, "Give its recording"),
        (raw, None, "the file's path"),
    ):
        with pytest.raises(IedViewerError, match=words):
            read_review(given, review=review)
    assert state(tmp_path, home) == before
