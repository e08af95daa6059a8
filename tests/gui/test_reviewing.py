from collections import Counter

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest

from ied_viewer import Status
from ied_viewer.gui.shortcuts import MENUS
from ied_viewer.gui.worklist.commands import WorklistCommands

LEFT = Qt.MouseButton.LeftButton
SHIFT = Qt.KeyboardModifier.ShiftModifier


def point(user, time, channel, below=0):
    page = user.workspace.traces.page_layout()
    return QPointF(page.x_of(time), page.rows_of((channel,))[0].y + below).toPoint()


def drag(user, start, end, held=Qt.KeyboardModifier.NoModifier):
    area = user.workspace.traces.viewport()
    QTest.mousePress(area, LEFT, held, pos=start)
    QTest.mouseMove(area, end)
    QTest.mouseRelease(area, LEFT, held, pos=end)


def test_space_skips_reviewed_marks_and_goes_round(user, scalp_file):
    truth = user.open_with_marks(scalp_file)
    user.press("Space", "Space", "A", "Shift+Space")
    assert user.session.marks.current.onset == truth[0].onset
    user.press("Shift+Space")
    assert user.session.marks.current.onset == truth[-1].onset
    assert user.session.viewport.shows(truth[-1].onset)


def test_a_mark_off_the_page_is_shown_before_it_is_decided(user, scalp_file):
    user.open_with_marks(scalp_file)
    user.press("Space", "End", "R")
    assert user.session.marks.current.status is Status.CANDIDATE
    assert user.session.viewport.shows(user.session.marks.current.onset)
    assert not user.session.marks.with_status(Status.REJECTED).any()


def test_the_slider_hides_only_unreviewed_marks_and_is_remembered(user, scalp_file):
    truth = user.open_with_marks(scalp_file)
    user.press("Space", "A")
    user.workspace.panels.panel("Marks").slider.setValue(90)
    assert len(user.session.marks.rows) == len(truth) // 5 + 1
    user.open(scalp_file)
    assert user.session.marks.threshold == 0.9


def test_space_follows_the_lists_order(user, scalp_file):
    user.open_with_marks(scalp_file)
    header = user.workspace.panels.panel("Marks").table.horizontalHeader()
    header.setSortIndicator(2, Qt.SortOrder.DescendingOrder)
    user.press("Space", "A", "A")
    assert [m.confidence for m in user.session.case.marks(accepted_only=True)] == pytest.approx(
        [0.95] * 2
    )


def test_filter_and_relabel_by_score_in_one_step(user, scalp_file):
    user.open_with_marks(scalp_file)
    user.press("Space", "5", "9", "5")
    user.workspace.panels.panel("Marks").filter.setCurrentText("5  sharp wave, restricted")
    user.press("Ctrl+A", "3")
    assert [mark.score for mark in user.session.case.marks()[:4]] == [3, 9, 3, None]
    user.press("Ctrl+Z")
    assert [mark.score for mark in user.session.case.marks()[:4]] == [5, 9, 5, None]


def test_shift_click_adds_on_the_peak_then_move_note_and_delete(user, scalp_file):
    user.open(scalp_file)
    user.session.viewport.set_montage("Average")
    truth = next(
        m for m in user.session.case.read_marks(scalp_file.with_suffix(".csv")) if m.score == 9
    )
    user.session.viewport.centre_on(truth.onset)
    near = point(user, truth.onset + 0.03, truth.channel)
    drag(user, near, near)
    assert not user.session.review.marks
    drag(user, near, near, SHIFT)
    added = user.session.marks.current
    assert (added.onset, added.channel, added.status) == (
        pytest.approx(truth.onset, abs=0.009),
        truth.channel,
        Status.ACCEPTED,
    )

    drag(user, near, point(user, truth.onset + 2, "Pz"))
    assert list(user.session.review.marks.values()) == [added]
    drag(user, near, point(user, truth.onset + 2, "Pz"), SHIFT)
    assert (user.session.marks.current.onset, user.session.marks.current.channel) == (
        pytest.approx(truth.onset + 2, abs=0.08),
        "Pz",
    )

    user.press("N")
    user.dialog().setTextValue("<b>x</b>")
    user.dialog().accept()
    model = user.workspace.panels.panel("Marks").table.model()
    assert model.data(model.index(0, 4)) == "<b>x</b>"
    assert "&lt;b&gt;" in model.data(model.index(0, 4), int(Qt.ItemDataRole.ToolTipRole))

    user.press("Del")
    assert not user.session.review.marks
    user.press("Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    assert user.session.marks.current == added


def test_keys_spare_marks_that_the_slider_has_hidden(user, scalp_file):
    truth = user.open_with_marks(scalp_file)
    user.press("Ctrl+A")
    user.workspace.panels.panel("Marks").slider.setValue(90)
    user.press("R", "R")  # the first brings those that are left onto the page
    assert user.session.marks.with_status(Status.REJECTED).sum() == len(truth) // 5


def test_a_detection_keeps_the_reviewers_place_and_a_note_being_typed(user, scalp_file):
    truth = user.open_with_marks(scalp_file)
    user.press("Space", "Space", "N")
    user.session.review.add_detection(user.session.case.marks(), {})
    user.dialog().setTextValue("kept")
    user.dialog().accept()
    assert (user.session.marks.current.onset, user.session.marks.current.note) == (
        truth[1].onset,
        "kept",
    )


def test_undo_after_a_channel_correction_asks_before_it_takes_a_decision(user, scalp_file):
    user.open_with_marks(scalp_file)
    user.press("Space", "A")
    user.workspace.display.set_bad("F7", True)
    for remaining in (1, 0):
        user.press("Ctrl+Z")
        assert user.session.marks.with_status(Status.ACCEPTED).sum() == remaining


def test_the_caliper_measures_and_adds_no_mark(user, scalp_file):
    user.open(scalp_file)
    traces = user.workspace.traces
    drag(user, point(user, 2, "T3"), point(user, 3, "T3", below=10 * traces.pixels_per_mm))
    milliseconds, *_, microvolts, _ = traces.pointer.measurement(traces.page_layout()).split()
    assert (float(milliseconds), float(microvolts)) == (
        pytest.approx(1000, abs=12),
        pytest.approx(70, abs=2),
    )
    assert not user.session.review.marks


def test_a_blind_pass_hides_confidence_and_the_first_reviewers_decisions(user, scalp_file):
    user.open_with_marks(scalp_file)
    user.press("Space", "A")
    user.workspace.review.view_as("second", blind=True)
    user.open(scalp_file)
    assert {(m.status, m.confidence) for m in user.session.case.marks()} == {
        (Status.CANDIDATE, None)
    }
    assert not user.workspace.panels.panel("Marks").slider.isEnabled()


def test_every_command_has_a_method_and_its_own_key(user, scalp_file):
    user.open(scalp_file)
    commands = [command for parts in MENUS.values() for part in parts for command in part]
    assert max(Counter(key for command in commands for key in command.keys).values()) == 1
    user.press("F1")
    help_text = user.dialog().page.toPlainText()
    for command in commands:
        group, method = command.target.split(".")
        owner = {"window": user.window, "worklist": WorklistCommands}.get(group)
        assert callable(getattr(owner or getattr(user.workspace, group), method))
        assert not command.keys or command.text.rstrip("…") in help_text
