"""Marks stay on their signal when a recording is read with other times or names.

The fixtures were made by the first release, on the files that `paused_file` writes.
"""

import shutil
import sqlite3
from pathlib import Path

import numpy as np
import pytest

from ied_viewer import IedViewerError, Mark, Status
from ied_viewer.case import open_case
from ied_viewer.cli.app import run
from ied_viewer.review.store import Store
from tests.edf_files import CAP
from tests.format_files import RATE, nihon_kohden, persyst

LABELS = [f"{site.upper()}-A1A2" if site[-1] != "z" else site.upper() for site in CAP]
# Where the first release showed them: seconds without the gap, and a row.
SPIKES = [(1.0, 2), (2.0, 8), (3.5, 17)]


def paused_file(folder, name):
    data = (np.arange(19 * 6000).reshape(19, 6000) * 37 % 41 - 20).astype(float)
    for time, row in SPIKES:
        data[row, round(time * RATE)] = -500
    if name == "persyst":
        return persyst(folder, LABELS, data, stamps=[(0, 84600), (400, 85202)])
    return nihon_kohden(folder, LABELS, data, blocks=[(0, 0), (400, 602)])


def with_old_review(folder, name):
    path = paused_file(folder, name)
    fixture = Path(__file__).parent / "fixtures" / f"review-v1-{name}.sqlite"
    return path, Path(shutil.copyfile(fixture, f"{path}.iedreview"))


def heights(case, marks):
    """The microvolts under each mark."""
    found = []
    for mark in marks:
        span = case.recording.span_at(mark.onset)
        first = round((mark.onset - span.start) * RATE)
        (channel,) = (c for c in case.recording.channels if c.name == mark.channel)
        found.append(round(case.recording.read_span([channel], span, first, first + 1)[0, 0]))
    return found


@pytest.mark.parametrize("name", ["persyst", "nihon-kohden"])
def test_a_released_review_follows_its_signal_once_with_its_history(tmp_path, name):
    path, _ = with_old_review(tmp_path, name)
    for _ in range(2):
        with open_case(path, reviewer="Ann") as case:
            marks = case.marks()
            assert [(m.onset, m.channel, m.score) for m in marks] == [
                (1, "T3", 9),
                (602, "Fz", None),
                (603.5, "T4", 7),
            ]
            assert heights(case, marks) == [-500] * 3
            assert (marks[0].duration, marks[0].channels) == (601.5, ("T3", "F7"))
            assert [c.name for c in case.recording.channels if c.bad] == ["O1"]
            assert case.review.store.fact("place of Ann")["start"] == 603
    with open_case(path, reviewer="Ann") as case:
        assert case.review.undo().action == "move"
        assert case.marks()[-1].onset == 603.25


def test_a_released_review_that_cannot_be_written_is_still_shown_right(tmp_path, monkeypatch):
    path, review = with_old_review(tmp_path, "persyst")
    before, connect = review.read_bytes(), sqlite3.connect

    def read_only(name, *arguments, **options):
        name = name if name == ":memory:" else f"{Path(name).as_uri()}?mode=ro"
        return connect(name, *arguments, **options, uri=True)

    monkeypatch.setattr(sqlite3, "connect", read_only)
    with open_case(path, review) as case:
        assert heights(case, case.marks()) == [-500] * 3
        with pytest.raises(IedViewerError, match="read-only"):
            case.review.add(Mark(1.5))
    assert review.read_bytes() == before


def test_a_colleagues_released_review_imports_onto_the_signal_and_is_left_as_it_was(tmp_path):
    path, review = with_old_review(tmp_path, "persyst")
    theirs = review.rename(tmp_path / "a.dat.iedreview")
    before = theirs.read_bytes()
    assert run(["import", str(path), str(theirs)]) == 0
    with open_case(path) as case:
        assert heights(case, case.marks()) == [-500] * 2
    assert theirs.read_bytes() == before
    assert run(["agreement", str(review), str(theirs)]) == 1


def test_a_new_review_is_not_moved(tmp_path):
    path = paused_file(tmp_path, "persyst")
    with open_case(path) as case:
        case.review.add(Mark(603.5, channel="T4", status=Status.ACCEPTED))
    with open_case(path) as case:
        assert heights(case, case.marks()) == [-500]


def test_marks_follow_their_channels_when_the_names_turn_up(tmp_path):
    names = paused_file(tmp_path, "nihon-kohden").with_suffix(".21E")
    hidden = names.rename(tmp_path / "elsewhere")
    with open_case(tmp_path / "a.EEG") as case:
        case.review.add(Mark(1.0, channel="F3", channels=("F3", "F3-C3")))
        assert heights(case, case.marks()) == [-500]
    hidden.rename(names)
    with open_case(tmp_path / "a.EEG") as case:
        assert case.marks()[0].channels == ("T3", "T3-O1")
        assert heights(case, case.marks()) == [-500]


def test_an_old_review_of_a_file_that_reads_the_same_is_not_written_to(tmp_path):
    path = persyst(tmp_path, CAP, np.ones((19, 800)))
    with open_case(path) as case:
        case.review.add(Mark(1.0, channel="T3"))
    store = Store(review := case.review.path)
    store.connection.execute("DELETE FROM facts WHERE name = 'reading'")
    store.close()
    before = review.read_bytes()
    open_case(path).close()
    assert review.read_bytes() == before


def test_a_window_with_the_old_names_cannot_write_once_the_review_has_moved(tmp_path):
    names = paused_file(tmp_path, "nihon-kohden").with_suffix(".21E")
    hidden = names.rename(tmp_path / "elsewhere")
    with open_case(tmp_path / "a.EEG") as stale:
        key = stale.review.add(Mark(1.0, channel="F3"))
        hidden.rename(names)
        open_case(tmp_path / "a.EEG").close()
        with pytest.raises(IedViewerError, match="Open the recording again"):
            stale.review.decide([key], Status.ACCEPTED)
    with open_case(tmp_path / "a.EEG") as case:
        assert heights(case, case.marks()) == [-500]
    names.rename(hidden)
    with open_case(tmp_path / "a.EEG") as case:
        assert case.marks()[0].channel == "F3"


def test_a_renamed_header_that_names_another_recordings_samples_says_so(tmp_path):
    first = persyst(tmp_path, CAP, np.ones((19, 800)))
    second = Path(shutil.copyfile(first, tmp_path / "b.lay"))
    (tmp_path / "b.dat").write_bytes(bytes(first.with_suffix(".dat").stat().st_size))
    with open_case(first) as right, open_case(second) as doubtful:
        assert not right.messages
        assert "ANOTHER RECORDING" in doubtful.messages[0]
