from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QMenu

from ied_viewer import Mark, Status
from tests.gui.test_reading import flat_file


def with_three_marks(user, tmp_path):
    user.open(flat_file(tmp_path))
    marks = [Mark(time, channel="T3", confidence=0.9) for time in (3, 5, 7)]
    user.session.review.add_detection(marks, {})
    user.press("Space")


def decided(user):
    return sum(mark.status is not Status.CANDIDATE for mark in user.session.review.marks.values())


def test_a_double_click_on_a_score_decides_one_mark(user, tmp_path):
    with_three_marks(user, tmp_path)
    accept = next(b for b in user.workspace.findChildren(QAbstractButton) if b.text() == "accept")
    place = accept.mapTo(user.window, accept.rect().center())
    QTest.mouseDClick(user.window.windowHandle(), Qt.MouseButton.LeftButton, pos=place)
    assert decided(user) == 1


def test_a_drag_with_the_right_button_chooses_nothing(user, tmp_path):
    with_three_marks(user, tmp_path)
    for count, button in enumerate((Qt.MouseButton.RightButton, Qt.MouseButton.LeftButton)):
        user.workspace.traces.pointer.menu_wanted.emit(QPoint(), "")
        menu = next(m for m in user.workspace.findChildren(QMenu) if m.isVisible())
        QTest.mouseClick(menu, button, pos=menu.actionGeometry(menu.actions()[0]).center())
        assert decided(user) == count
        menu.close()


def test_marks_that_cannot_be_seen_are_only_brought_back(user, tmp_path):
    with_three_marks(user, tmp_path)
    user.press("H", "Del")
    assert len(user.session.review.marks) == 3 and not user.session.viewport.is_clean
    user.press("Ctrl+A", "End", "R")
    assert decided(user) == 0 and user.session.viewport.shows(3)
    user.press("R")
    assert decided(user) == 3


def test_a_held_key_decides_once_though_qt_calls_it_no_repeat(user, tmp_path):
    with_three_marks(user, tmp_path)

    def press_again(released, pressed):
        for kind, time in (
            (QEvent.Type.KeyRelease, released),
            (QEvent.Type.ShortcutOverride, pressed),
        ):
            event = QKeyEvent(kind, Qt.Key.Key_A, Qt.KeyboardModifier.NoModifier)
            event.setTimestamp(time)
            QApplication.sendEvent(user.workspace.traces, event)
        user.menu("Accept")

    press_again(1000, 1000)
    assert decided(user) == 0
    press_again(1040, 1100)
    assert decided(user) == 1
