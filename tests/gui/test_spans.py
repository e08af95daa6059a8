import re
from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMenu

from ied_viewer.analysis.findings import work_out
from ied_viewer.gui.dialogs.export import ExportChoice
from ied_viewer.gui.dialogs.span import SpanDialog
from ied_viewer.gui.traces.spans import lane_of
from ied_viewer.review.span import Kind

LEFT = Qt.MouseButton.LeftButton
LISTED = "onset,duration,description\n0,60,N2\n60,30,REM\n2,5,seizure\n100,20,artefact\n"


@pytest.fixture
def reader(user, scalp_file):
    user.open(scalp_file)
    return user


@pytest.fixture
def listed(reader, tmp_path):
    (table := tmp_path / "spans.csv").write_text(LISTED)
    reader.choose(table)
    reader.press("Ctrl+I")
    reader.wait()
    return reader


def spans(user):
    return [
        (round(s.onset, 1), round(s.stop, 1), s.title) for s in user.session.review.spans.values()
    ]


def said(user):
    return user.workspace.status.message.text()


def point(user, time, *, in_lane=False):
    page = user.workspace.traces.page_layout()
    return QPoint(
        round(page.x_of(time)), round((lane_of(page) if in_lane else page.plot).center().y())
    )


def choose_from_menu(user, at, text):
    area = user.workspace.traces.viewport()
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, area.mapToGlobal(at))
    QApplication.sendEvent(area, event)
    menu = user.dialog(QMenu)
    menu.close()
    next(action for action in menu.actions() if action.text().startswith(text)).trigger()


def test_measuring_changes_nothing_until_the_dialog_is_confirmed(reader):
    area = reader.workspace.traces.viewport()
    QTest.mousePress(area, LEFT, pos=point(reader, 6))
    QTest.mouseMove(area, point(reader, 2))
    QTest.mouseRelease(area, LEFT, pos=point(reader, 2))
    reader.press("S")
    reader.dialog(SpanDialog).reject()
    assert not reader.session.review.store.on_disk
    reader.press("S")
    dialog = reader.dialog(SpanDialog)
    QTest.keyClicks(dialog.text, "left")
    QTest.keyClick(dialog, Qt.Key.Key_Return)
    assert spans(reader) == [(2, 6, "Seizure: left")]
    assert said(reader).startswith("Marked the seizure at") and "left out" in said(reader)
    reader.press("End", "Ctrl+Z")
    assert not spans(reader) and said(reader) == "Undid: add seizure"
    assert reader.session.viewport.shows(2)


def test_a_long_span_is_started_and_ended_pages_apart_and_a_wrong_time_is_refused(reader):
    choose_from_menu(reader, point(reader, 3), "Start a long span")
    reader.press("Right", "Right")
    choose_from_menu(reader, point(reader, 27), "End the span")
    dialog = reader.dialog(SpanDialog)
    QTest.keyClicks(dialog.kind, "art")
    shown = dialog.end.text()
    for text, problem in (("1 s", "ends before it starts"), ("soon", "is not a time")):
        dialog.end.setText(text)
        dialog.accept()
        assert problem in dialog.hint.text() and not spans(reader)
    dialog.end.setText(shown)
    dialog.accept()
    assert spans(reader) == [(3, 27, "Artefact")] and reader.session.spans.begun is None


def test_a_stage_at_an_instant_scores_its_epoch(listed):
    listed.session.viewport.go_to(40)
    choose_from_menu(listed, point(listed, 44), "Mark this instant")
    dialog = listed.dialog(SpanDialog)
    QTest.keyClicks(dialog.kind, "n3")
    dialog.accept()
    stages = [(stage.onset, stage.text) for stage in listed.session.spans.stages.spans]
    assert stages == [(0, "N2"), (30, "N3"), (60, "REM")]


def test_spans_are_found_edited_and_deleted_and_no_mark_goes_with_them(listed, scalp_file):
    session, table = listed.session, listed.panel("Spans").table
    session.review.import_marks(session.case.read_marks(scalp_file.with_suffix(".csv")))
    marks = dict(session.review.marks)
    session.marks.select([1])
    listed.press("]", "]", "]", "]")
    assert session.spans.current.kind is Kind.ARTEFACT and session.viewport.shows(100)
    assert table.currentIndex().row() == 3
    listed.press("Home", "Del")
    assert len(spans(listed)) == 4 and session.viewport.shows(100)
    listed.press("Del")
    assert said(listed).startswith("Deleted the artefact") and session.review.marks == marks
    QTest.mouseClick(
        table.viewport(), LEFT, pos=table.visualRect(table.model().index(0, 0)).center()
    )
    QTest.mouseDClick(listed.workspace.traces.viewport(), LEFT, pos=point(listed, 4, in_lane=True))
    dialog = listed.dialog(SpanDialog)
    dialog.end.setText("9 s")
    dialog.accept()
    assert spans(listed)[1:] == [(2, 9, "Seizure"), (60, 90, "Sleep stage REM")]
    listed.workspace.files.export(out := scalp_file.with_name("o.csv"), ExportChoice("-spans.csv"))
    listed.wait()
    assert len(out.read_text().splitlines()) == 4


def test_spans_are_drawn_unless_the_read_is_clean_or_they_are_a_colleagues_in_a_blind_pass(listed):
    def colour():
        return listed.page_image().pixelColor(point(listed, 6.5, in_lane=True))

    strip, drawn = listed.workspace.overview.grab().toImage(), colour()
    listed.press("H")
    blank = colour()
    assert drawn != blank and listed.workspace.overview.grab().toImage() != strip
    listed.press("H")
    listed.workspace.review.view_as("second", blind=True)
    assert colour() == blank and len(listed.session.spans.stages.spans) == 2
    assert not listed.session.spans.interictal.left_out


def test_the_strip_and_the_trend_give_the_rate_of_the_findings(listed, scalp_file):
    session = listed.session
    marks = session.case.read_marks(scalp_file.with_suffix(".csv"))[:8]
    session.review.import_marks([*marks, replace(marks[0], onset=110)])
    found = work_out(session.recording, session.case.marks(), curation=session.review.curation())
    assert found.left_out.marks and found.seconds == 215
    rate = len(found.marks) / 215 * 60
    chart = listed.panel("Trend").chart
    assert chart.trend.overall.sum() == pytest.approx(rate)
    image, y = chart.grab().toImage(), round(chart.rows()[0].center().y())
    shaded, plain, other = (image.pixelColor(round(chart.x_of(t)), y) for t in (110, 215, 225))
    assert shaded != plain == other
    assert listed.workspace.overview._rate().startswith(f"{rate:.3g} a minute")
    rows = listed.panel("Clusters").list
    words = " ".join(rows.item(line).text() for line in range(rows.count()))
    assert sum(map(int, re.findall(r"(\d+) left out", words))) == found.left_out.marks
