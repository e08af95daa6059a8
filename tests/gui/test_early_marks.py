from queue import Queue

import pytest

from ied_viewer import IedViewerError, Mark, Status
from ied_viewer.detectors.auto import Auto
from ied_viewer.detectors.base import Detection
from ied_viewer.gui import early_marks
from ied_viewer.gui.panels.mark_list import MarkList
from ied_viewer.gui.status_line import StatusLine
from ied_viewer.report import summarise_review


def marks_at(*onsets):
    return [Mark(t, channel="T3", channels=("T3",), confidence=0.9) for t in onsets]


@pytest.fixture
def detector(user, scalp_file, monkeypatch):
    """A running detection that offers, returns or raises what it is sent."""
    orders = Queue()

    def detect_early(self, recording, model, progress, offer):
        while isinstance(order := orders.get(timeout=60), list):
            offer(order)
        if isinstance(order, Exception):
            raise order
        return order

    def send(order):
        before = len(user.session.review.marks)
        orders.put(order)
        if isinstance(order, list):
            user.qtbot.waitUntil(lambda: len(user.session.review.marks) > before)
        else:
            user.wait()

    monkeypatch.setattr(Auto, "detect_early", detect_early)
    monkeypatch.setattr(early_marks, "_BATCH_SECONDS", 0)
    user.open(scalp_file)
    user.press("Ctrl+D")
    yield send
    orders.put(Detection([]))


def status(user):
    line = user.window.findChild(StatusLine)
    return f"{line.message.text()} | {line.tally.text()}"


def test_review_goes_on_through_the_end_of_the_detection(user, detector):
    session = user.session
    detector(marks_at(15, 40, 65))
    assert "found so far" in status(user) and "detection unfinished" in status(user)
    user.press("Space", "A", "R")
    place = session.viewport.start, session.marks.selection
    detector(marks_at(90, 120))
    assert session.marks.onsets.tolist() == [15, 40, 65, 90, 120]
    assert (session.viewport.start, session.marks.selection) == place
    detector(Detection(marks_at(15, 40, 65.02, 120, 200)))
    assert (session.viewport.start, session.marks.selection) == place
    assert [(m.onset, m.status) for m in session.case.marks()] == [
        (15, Status.ACCEPTED),
        (40, Status.REJECTED),
        *((onset, Status.CANDIDATE) for onset in (65.02, 120, 200)),
    ]
    assert "3 to review" in status(user) and "unfinished" not in status(user)


@pytest.mark.parametrize("fails", [False, True])
def test_a_stop_keeps_the_decisions_and_says_that_the_search_is_unfinished(user, detector, fails):
    detector(marks_at(15, 40))
    user.press("Space", "A")
    if fails:
        detector(IedViewerError("The disk is gone."))
        assert user.message() == "The disk is gone."
    else:
        user.press("Esc")
    assert status(user).startswith("The detection failed." if fails else "Cancelled.")
    assert "work on 1 of the marks" in status(user)
    assert "1 of 1 reviewed, 1 accepted, detection unfinished" in status(user)
    summary = summarise_review(user.session.review, 0.5)
    assert summary.has_unfinished_detection and not summary.runs


def test_arriving_marks_do_not_scroll_the_list(user, detector):
    detector(marks_at(*range(1, 100)))
    user.press("Space")
    bar = user.window.findChild(MarkList).table.verticalScrollBar()
    bar.setValue(end := bar.maximum())
    detector(marks_at(150))
    user.qtbot.wait(20)
    assert bar.value() == end > 0
    detector(Detection([]))


def test_marks_that_cannot_be_stored_early_come_at_the_end(user, detector, monkeypatch):
    tried = []

    def refuse(marks):
        tried.extend(marks)
        raise IedViewerError("Another window is using it.")

    monkeypatch.setattr(user.session.review, "add_early", refuse)
    user.workspace.detection._early.offer(marks_at(15))
    user.qtbot.waitUntil(lambda: bool(tried))
    detector(Detection(marks_at(15, 40)))
    assert user.session.marks.onsets.tolist() == [15, 40]
