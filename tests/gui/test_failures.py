from PySide6.QtWidgets import QMessageBox

from ied_viewer import Status
from ied_viewer.case import open_case
from ied_viewer.gui.banner import Banner
from ied_viewer.gui.dialogs.export import ExportChoice
from ied_viewer.gui.messages import show_error


def test_a_file_that_is_not_eeg_says_so_and_keeps_the_open_one(user, scalp_file):
    user.open(scalp_file)
    (letter := scalp_file.with_name("letter.edf")).write_text("Dear colleague")
    user.open(letter)
    assert "letter.edf is not an EEG recording" in user.message()
    assert user.session.recording.name == "scalp.edf"


def test_a_recording_that_disappears_keeps_its_review(user, scalp_file):
    user.open_with_marks(scalp_file)
    user.press("Space", "A")
    moved = scalp_file.rename(scalp_file.with_name("moved.edf"))
    user.press("End", "Ctrl+D")
    user.wait()
    assert "moved, shortened or disconnected" in user.message()
    user.open(moved)
    assert user.session.marks.with_status(Status.ACCEPTED).sum() == 1


def test_closing_during_detection_keeps_the_decisions(user, scalp_file):
    truth = user.open_with_marks(scalp_file)
    user.press("Ctrl+D", "Space", "A")
    user.window.close()
    with open_case(scalp_file) as case:
        assert [mark.onset for mark in case.marks(accepted_only=True)] == [truth[0].onset]


def test_two_windows_say_so_and_keep_each_others_decisions(user, scalp_file):
    user.open_with_marks(scalp_file)
    first = user.session
    user.launch()
    user.open(scalp_file)
    assert "another window" in user.workspace.banner.label.text()
    first.review.decide([1], 9)
    user.press("Shift+Space", "R")
    first.sync()
    assert first.case.marks() == user.session.case.marks()
    assert [m.status for m in first.case.marks() if m.reviewer] == [
        Status.ACCEPTED,
        Status.REJECTED,
    ]


def test_a_decision_that_cannot_be_saved_is_not_shown_as_made(user, scalp_file):
    user.open_with_marks(scalp_file)
    user.press("Space")
    user.session.review.store.connection.execute("PRAGMA query_only = 1")
    selected = user.session.marks.current
    user.press("A")
    assert "not saved" in user.message()
    assert user.session.marks.current == selected


def test_a_foreign_review_is_a_question(user, scalp_file, depth_file):
    user.open_with_marks(scalp_file)
    user.press("Ctrl+W")
    user.open(depth_file.replace(scalp_file))
    box = user.dialog(QMessageBox)
    assert "different recording" in box.text()
    next(choice for choice in box.buttons() if "new review" in choice.text()).click()
    assert user.session.review.marks == {}


def test_an_export_never_replaces_the_recording(user, scalp_file):
    user.open_with_marks(scalp_file)
    content = scalp_file.read_bytes()
    user.workspace.files.export(scalp_file, ExportChoice(".edf"))
    user.wait()
    assert "never written to" in user.message()
    assert scalp_file.read_bytes() == content


def test_an_unexpected_error_is_shown_and_logged_without_its_text(user, home):
    try:
        int("name of the patient")
    except ValueError as error:
        show_error(error)
    assert "unexpected" in user.message()
    log = (home / "errors.log").read_text()
    assert "ValueError" in log
    assert "test_failures.py" in log
    assert "patient" not in log


def test_damaged_settings_are_pointed_out_at_launch(user, home, monkeypatch):
    (home / "settings.json").write_text('{"montages": {')
    monkeypatch.setattr(user, "focus", lambda: None)  # the message takes it
    user.launch()
    user.qtbot.wait(1)
    assert "settings.damaged" in user.message()


def test_an_import_says_which_rows_were_not_accepted(user, scalp_file):
    user.open(scalp_file)
    (table := scalp_file.with_name("list.csv")).write_text("onset,label\n1,spike\n2,N2\n")
    user.workspace.files.import_marks(table)
    user.wait()
    assert user.session.marks.with_status(Status.ACCEPTED).sum() == 1
    assert "'N2'" in user.window.findChild(Banner).label.text()
