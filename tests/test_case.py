import hashlib
import os
import shutil
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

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


@pytest.fixture
def read_only(monkeypatch):
    """The folders in this set take no new file, even from an administrator or on Windows."""
    folders, touch = set(), Path.touch

    def refusing(path, *arguments, **options):
        if path.parent.resolve() in folders:
            raise PermissionError(13, "Permission denied", str(path))
        touch(path, *arguments, **options)

    monkeypatch.setattr(Path, "touch", refusing)
    return folders


def accept(path, onset, **options):
    with open_case(path, **options) as case:
        case.review.add(Mark(onset, status=Status.ACCEPTED))
    return case


def messages(path):
    with open_case(path) as case:
        return " ".join(case.messages)


def mounted_again(path, tmp_path_factory):
    """The same files under another path."""
    return shutil.copytree(path.parent, tmp_path_factory.mktemp("drive") / "Z") / path.name


def test_a_read_only_folder_goes_on_in_the_users_folder(reviewed, home, read_only):
    read_only.add(reviewed.parent)
    case = accept(reviewed, 5)
    assert case.review.path.is_relative_to(home)
    assert "read-only" in case.messages[0]
    read_only.clear()
    assert onsets(reviewed) == [2, 5]


@pytest.mark.parametrize(("system", "is_beside"), [("win32", True), ("linux", False)])
def test_a_folders_read_only_flag_means_nothing_on_windows(
    reviewed, monkeypatch, system, is_beside
):
    stat = Path.stat

    def flagged(path, **options):
        mode, *rest = found = stat(path, **options)
        return os.stat_result([mode & ~0o222, *rest]) if path == reviewed.parent else found

    monkeypatch.setattr(Path, "stat", flagged)
    monkeypatch.setattr("ied_viewer.review.location.sys", SimpleNamespace(platform=system))
    assert (accept(reviewed, 5).review.path.parent == reviewed.parent) is is_beside


@pytest.mark.parametrize("still_read_only", [True, False])
@pytest.mark.parametrize("had_review", [True, False])
def test_decisions_are_found_by_another_path(
    reviewed, read_only, tmp_path_factory, had_review, still_read_only
):
    if not had_review:
        reviewed.with_name("a.edf.iedreview").unlink()
    read_only.add(reviewed.parent)
    accept(reviewed, 5)
    other = mounted_again(reviewed, tmp_path_factory)
    if still_read_only:
        read_only.add(other.parent)
    accept(other, 7)
    assert onsets(other) == onsets(reviewed) == [2] * had_review + [5, 7]
    assert "other work" not in messages(other)


def test_a_colleagues_later_work_hides_none_of_ours_and_is_pointed_out(reviewed, read_only):
    read_only.add(reviewed.parent)
    accept(reviewed, 5)
    beside = reviewed.with_name("a.edf.iedreview")
    accept(reviewed, 8, review_path=beside, reviewer="colleague")
    assert onsets(reviewed) == [2, 5]
    assert messages(reviewed).endswith(f"import {beside}")
    with open_case(reviewed) as case:
        case.review.import_marks(case.read_marks(beside))
    assert onsets(reviewed) == [2, 5, 8]
    assert "other work" not in messages(reviewed)


def test_a_copy_that_was_only_looked_at_hides_no_later_work(reviewed, read_only):
    read_only.add(reviewed.parent)
    assert onsets(reviewed) == [2]
    accept(reviewed, 8, review_path=reviewed.with_name("a.edf.iedreview"))
    assert onsets(reviewed) == [2, 8]


def test_a_copy_named_by_the_first_release_is_found(reviewed, home, read_only, tmp_path_factory):
    beside = reviewed.with_name("a.edf.iedreview")
    with open_case(reviewed) as case:
        name = f"{case.review.fingerprint[:32]}-{hashlib.sha256(bytes(beside)).hexdigest()[:8]}"
    (home / "reviews").mkdir()
    accept(reviewed, 5, review_path=shutil.copy(beside, home / "reviews" / f"{name}.iedreview"))
    other = mounted_again(reviewed, tmp_path_factory)
    read_only.add(other.parent)
    assert onsets(reviewed) == onsets(other) == [2, 5]


def test_work_on_a_read_only_copy_does_not_hide_the_review_beside_the_original(reviewed, read_only):
    (folder := reviewed.parent / "disc").mkdir()
    copy = Path(shutil.copy(reviewed, folder))
    read_only.add(folder)
    accept(copy, 5)
    read_only.clear()
    assert onsets(reviewed) == [2]
    assert "other work" in messages(reviewed)
    assert onsets(copy) == [5]


@pytest.mark.parametrize("earlier", [b"", b"extra/\r\n*.log"])
def test_a_review_in_a_bids_tree_is_listed_in_bidsignore_once(tmp_path, earlier):
    (folder := tmp_path / "sub-01" / "eeg").mkdir(parents=True)
    path, ignored = recording(folder / "sub-01_eeg.edf"), tmp_path / ".bidsignore"
    accept(path, 1)
    assert not list(tmp_path.rglob(".bidsignore"))
    path.with_suffix(".edf.iedreview").unlink()
    (tmp_path / "dataset_description.json").write_text("{}")
    assert onsets(path) == [] and not ignored.exists()
    if earlier:
        ignored.write_bytes(earlier)
    accept(path, 2)
    accept(path, 3)
    lines = [*earlier.splitlines(), b"*.iedreview", b"*.iedreview-journal"]
    assert ignored.read_bytes().splitlines() == lines


def test_the_review_remembers_corrected_channels(reviewed):
    with open_case(reviewed) as case:
        first, second = case.recording.channels
        edited = [replace(first, unit="mV", inverted=True), replace(second, type="ecg", bad=True)]
        case.correct_channels(edited)
    with open_case(reviewed) as case:
        assert list(case.recording.channels) == edited


@pytest.mark.parametrize("is_copied", [False, True])
def test_a_version_1_review_opens_whole_and_knows_its_recording(tmp_path, read_only, is_copied):
    path = write_edf(
        tmp_path / "v1.edf",
        [signal("T3", np.arange(1000) % 37), signal("F7", np.arange(1000) % 11)],
        10,
    )
    shutil.copy(FIXTURES / "review-v1.sqlite", tmp_path / "v1.edf.iedreview")
    read_only.update([tmp_path] * is_copied)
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
