import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from ied_viewer import Mark, Status
from ied_viewer.case import open_case
from ied_viewer.review.location import ForeignReview
from tests.edf_files import noise, signal, write_edf

FIXTURES = Path(__file__).parent / "fixtures"


def recording(path, seed=0):
    return write_edf(path, [signal("Fp1", noise(1000, seed)), signal("F7", noise(1000))], 10)


def onsets(path, **options):
    with open_case(path, **options) as case:
        return [mark.onset for mark in case.marks()]


@pytest.fixture
def reviewed(tmp_path):
    with open_case(recording(tmp_path / "a.edf")) as case:
        case.review.add(Mark(2, status=Status.ACCEPTED))
    return tmp_path / "a.edf"


@pytest.mark.parametrize("review_name", ["b.edf.iedreview", "b.iedreview", "a.edf.iedreview"])
def test_a_moved_and_renamed_recording_keeps_its_review(reviewed, review_name):
    (folder := reviewed.parent / "moved").mkdir()
    reviewed.with_name("a.edf.iedreview").rename(folder / review_name)
    assert onsets(reviewed.rename(folder / "b.edf")) == [2]


def test_a_copy_does_not_share_the_review(reviewed):
    assert onsets(Path(shutil.copy(reviewed, reviewed.with_name("copy.edf")))) == []


def test_another_recordings_review_is_never_applied_silently(reviewed):
    recording(reviewed, seed=1)
    stored = reviewed.with_name("a.edf.iedreview")
    content = stored.read_bytes()
    for review in (None, stored):
        with pytest.raises(ForeignReview, match="different recording"):
            open_case(reviewed, review)
    with open_case(reviewed, leave_foreign=True) as case:
        case.review.add(Mark(5))
    assert (onsets(reviewed), stored.read_bytes()) == ([5], content)
    assert onsets(reviewed, review_path=stored, adopt_foreign=True) == onsets(reviewed) == [2]


def test_a_read_only_folder_goes_on_in_the_users_folder(reviewed, home):
    reviewed.parent.chmod(0o555)
    with open_case(reviewed) as case:
        case.review.add(Mark(5))
        assert case.review.path.is_relative_to(home)
        assert "read-only" in case.messages[0]
    reviewed.parent.chmod(0o755)
    assert onsets(reviewed) == [2, 5]


def test_work_on_a_read_only_copy_does_not_hide_the_review_beside_the_original(reviewed):
    (folder := reviewed.parent / "disc").mkdir()
    copy = Path(shutil.copy(reviewed, folder))
    folder.chmod(0o555)
    with open_case(copy) as case:
        case.review.add(Mark(5))
    folder.chmod(0o755)
    with open_case(reviewed) as case:
        assert [mark.onset for mark in case.marks()] == [2]
        assert "other work" in case.messages[0]
    assert onsets(copy) == [5]


def test_the_review_remembers_corrected_channels(reviewed):
    with open_case(reviewed) as case:
        first, second = case.recording.channels
        edited = [replace(first, unit="mV", inverted=True), replace(second, type="ecg", bad=True)]
        case.correct_channels(edited)
    with open_case(reviewed) as case:
        assert list(case.recording.channels) == edited


def test_a_version_1_review_opens_whole_and_knows_its_recording(tmp_path):
    path = write_edf(
        tmp_path / "v1.edf",
        [signal("T3", np.arange(1000) % 37), signal("F7", np.arange(1000) % 11)],
        10,
    )
    shutil.copy(FIXTURES / "review-v1.sqlite", tmp_path / "v1.edf.iedreview")
    with open_case(path, reviewer="first") as case:
        detected = {
            "channel": "T3",
            "channels": ("T3", "F7"),
            "confidence": 0.75,
            "detector": "auto",
        }
        assert case.marks() == [
            Mark(1, status=Status.ACCEPTED, score=9, reviewer="first", note="é\n=1", **detected),
            Mark(2, status=Status.REJECTED, reviewer="second", **detected),
            Mark(4, **detected),
            Mark(7, channel="F7", status=Status.ACCEPTED, reviewer="first"),
        ]
        assert (case.threshold, case.recording.channels[1].bad) == (0.7, True)
        assert case.review.decisions_by_reviewer()["second"][1].status is Status.REJECTED
        assert case.review.decided_in_bulk(2)
        assert case.review.store.runs()[0]["detector"] == "auto"
        assert case.review.redo().action == "move"
