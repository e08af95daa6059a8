import csv
import threading

import edfio
import mne
import pytest

from ied_viewer import Status


def test_open_detect_cancel_review_reopen_and_export_by_keys(user, depth_file):
    recorded = depth_file.read_bytes()
    user.open(depth_file)
    assert user.window.windowTitle().startswith("intracranial.edf")

    before = set(threading.enumerate())
    user.press("Ctrl+D")
    assert user.workspace.toolbar.cancel.isVisible()
    workers = [thread for thread in set(threading.enumerate()) - before if thread.daemon]
    user.press("Right", "Esc")
    user.qtbot.waitUntil(lambda: not any(thread.is_alive() for thread in workers), timeout=60_000)
    assert (user.session.viewport.start, user.session.review.marks) == (10, {})

    user.press("Home", "Ctrl+D")
    user.wait()
    user.press("Space", "A", "R", "9", "3", "Ctrl+Z")
    decided = [(m.status, m.score) for m in user.session.case.marks()[:4]]
    assert decided == [
        (Status.ACCEPTED, None),
        (Status.REJECTED, None),
        (Status.ACCEPTED, 9),
        (Status.CANDIDATE, None),
    ]
    marks, place = (
        user.session.case.marks(),
        (user.session.viewport.start, user.session.marks.current),
    )
    assert place[1] == marks[3]

    user.window.close()
    user.launch()
    user.open(depth_file)
    assert (user.session.viewport.start, user.session.marks.current) == place
    user.press("Ctrl+D")
    user.wait()
    assert user.session.case.marks() == marks

    for row, name in enumerate(("out.csv", "out.edf", "notes.edf")):
        user.choose(depth_file.with_name(name))
        user.press("Ctrl+E")
        user.dialog().format.setCurrentIndex(row)
        user.dialog().accept()
        user.wait()
    accepted = pytest.approx([marks[0].onset, marks[2].onset], abs=1e-4)
    with depth_file.with_name("out.csv").open(encoding="utf-8-sig") as table:
        assert [float(row["onset"]) for row in csv.DictReader(table)] == accepted
    by_mne = mne.io.read_raw_edf(depth_file.with_name("out.edf"), verbose="error").annotations
    assert [note["onset"] for note in by_mne if note["description"].startswith("IED")] == accepted
    for name in ("out.edf", "notes.edf"):
        notes = edfio.read_edf(depth_file.with_name(name)).annotations
        assert [note.onset for note in notes if note.text.startswith("IED")] == accepted
    assert depth_file.read_bytes() == recorded
