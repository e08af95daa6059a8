import multiprocessing

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog, QLabel

from ied_viewer import Mark, Status
from ied_viewer.case import open_case
from ied_viewer.gui.worklist.rows import COLUMNS
from tests.cohort.test_worklist import BEN, SECONDS, piece, with_candidates
from tests.edf_files import CAP


@pytest.fixture
def folder(tmp_path):
    (folder := tmp_path / "ward").mkdir()
    for hour in (1, 2):
        with_candidates(piece(folder / f"Okafor{hour}.edf", hour * SECONDS), "colleague").close()
    piece(folder / "single.edf", 0, BEN, seed=1)
    (folder / "broken.edf").touch()
    return folder


def table(user):
    """Each row's cells by column, under its first."""
    model, tree = user.window.worklist.model, user.window.worklist.page.tree
    user.qtbot.waitUntil(lambda: not model.reading.running)
    rows = [row for top in tree.rows for row in (top, *top.children)]
    return {row.cells[0]: dict(zip(COLUMNS, row.cells, strict=False)) for row in rows}


def open_folder(user, folder):
    user.monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(folder))
    user.press("Ctrl+Shift+O")
    return table(user)


def test_one_key_goes_through_the_folder_and_the_list_keeps_count(user, folder):
    rows = open_folder(user, folder)
    assert "is empty" in next(iter(rows))
    assert rows["Study of 2 files"]["Length"] == "1 min"
    assert rows["Study of 2 files"]["Reviewed"] == "0 of 6"
    assert (rows["single.edf"]["Marks"], rows["single.edf"]["State"]) == ("", "Detector not run")
    user.press("F3", "Space", "A", "F3", "Space", "R")
    assert user.window.windowTitle() == "Okafor2.edf – 2 of 3 – IED Viewer"
    user.session.marks.set_threshold(0.05)
    user.press("Ctrl+B", "A")  # which must not reach the recording behind the list
    rows = table(user)
    assert user.workspace.status.tally.text().startswith(rows["Okafor2.edf"]["Reviewed"])
    study = rows["Study of 2 files"]
    assert (study["Reviewed"], study["Accepted"]) == ("2 of 7", "1")
    assert user.window.patient.text() == ""
    user.press("F3", "F3")
    assert user.session.recording.name == "single.edf"
    assert "last recording" in user.workspace.status.message.text()
    user.press("Ctrl+W")
    QTest.keyClick(user.window.worklist.page.tree, Qt.Key.Key_Return)
    assert user.workspace.isVisible()
    assert user.window.settings.recent == [str(folder)]


def test_the_switch_hides_names_and_file_names_and_nothing_stores_them(user, folder, home):
    assert "Okafor Ada" in open_folder(user, folder)["Okafor1.edf"]["Patient"]
    user.press("Ctrl+Shift+H")
    labels = user.window.worklist.page.findChildren(QLabel)
    shown = str([table(user), *(label.text() for label in labels)])
    assert not any(word in shown for word in ("Okafor", "MRN", "1971", "ward", "broken"))
    assert not any(b"Okafor" in file.read_bytes() for file in home.iterdir())


def test_a_blind_pass_shows_no_colleagues_verdicts(user, folder):
    with with_candidates(folder / "single.edf", "colleague") as case:
        case.review.decide([1], Status.ACCEPTED)
    assert open_folder(user, folder)["single.edf"]["Accepted"] == "1"
    user.press("F3")
    user.session.view_as("me", blind=True)
    user.press("Ctrl+B")
    row = table(user)["single.edf"]
    assert (row["Reviewed"], row["Accepted"]) == ("0 of 3", "")


def test_a_study_with_a_stopped_detection_never_reads_as_finished(user, folder):
    with open_case(folder / "Okafor1.edf") as case:
        case.review.add_early([Mark(20.0, confidence=0.9)])
        case.review.decide(list(case.review.marks), Status.ACCEPTED)
    user.press("Ctrl+Shift+H")
    rows = open_folder(user, folder)
    assert (
        rows["Study of 2 files"]["State"] == rows["Recording 1"]["State"] == "Detection unfinished"
    )


def test_a_folder_without_recordings_says_so(user, tmp_path):
    open_folder(user, tmp_path)
    assert "There is no recording" in user.window.worklist.page.state.text()


def test_detect_in_all_can_be_stopped_and_fills_in_the_open_recording(user, folder, scalp_file):
    scalp_file.rename(folder / "z.edf")
    piece(folder / "y.edf", 0, BEN, seed=2, labels=CAP[:3])
    detected = (folder / "Okafor1.edf.iedreview").read_bytes()
    open_folder(user, folder)
    model, page = user.window.worklist.model, user.window.worklist.page

    def start():
        others = set(multiprocessing.active_children())
        page.detect.click()
        user.qtbot.waitUntil(lambda: model.detecting is not None)
        (process,) = set(multiprocessing.active_children()) - others
        return process

    process = start()
    page.cancel.click()
    process.kill()
    assert model.detecting is None and page.detect.isVisible()
    start().kill()  # as for lack of memory: the next file gets a new process
    user.window.open_file(folder / "z.edf")
    user.qtbot.waitUntil(lambda: model.detecting is None, timeout=180_000)
    shown = int(user.session.marks.shown.sum())
    assert shown > 10 and not user.workspace.banner.isVisible()
    user.press("Ctrl+B")
    rows = table(user)
    assert rows["z.edf"]["Marks"] == str(shown)
    assert "died" in rows["single.edf"]["State"]
    assert (folder / "Okafor1.edf.iedreview").read_bytes() == detected
    assert "failed on 1." in page.state.text()
    assert "Expect more misses" in rows["y.edf"]["State"]
    user.press("Shift+F3")
    assert "Expect more misses" in user.workspace.banner.label.text()
