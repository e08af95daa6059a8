import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from ied_viewer import Mark, Status
from ied_viewer.algorithms.filters import Band
from tests.implants import write_implant, write_positions

LEFT = Qt.MouseButton.LeftButton
MARKS = [Mark(t, channel="LH2", channels=("LH2",), confidence=0.9) for t in (3, 7, 11, 15, 19)]
MARKS += [Mark(t, channel="RH6", channels=("RH6",), confidence=0.9) for t in (5, 13, 22, 26)]


@pytest.fixture
def file(user, tmp_path):
    path = write_implant(tmp_path / "depth.edf", [(m.onset, m.channel, -400) for m in MARKS])
    user.open(path)
    user.session.review.add_detection(MARKS, {"detector": "auto"})
    return path


def choose(user, brain, text, path):
    user.choose(path)
    next(action for action in brain.menu.actions() if action.text().startswith(text)).trigger()
    user.wait()


def accept(user, channel):
    marks = user.session.review.marks
    user.session.review.decide([k for k in marks if marks[k].channel == channel], Status.ACCEPTED)
    user.wait()


def test_the_table_sorts_follows_the_accepted_marks_and_exports(user, file):
    panel = user.panel("Contacts")

    def first_row():
        return [panel.table.model().index(0, place).data() for place in range(3)]

    assert (first_row(), panel.hint.text()) == (["LH2", "5", "10"], "Counts 9 unreviewed marks.")
    accept(user, "RH6")
    assert first_row() == ["RH6", "4", "8"]
    panel.table.sortByColumn(0, Qt.SortOrder.AscendingOrder)
    assert first_row() == ["LH1", "0", "0"]
    user.choose(table := file.with_name("out.tsv"))
    panel.export.click()
    assert table.read_text().splitlines()[-1].startswith("RH6\tRH\t6\t4\t8\t")


def test_the_brain_turns_leads_to_a_trace_and_is_remembered(user, file):
    brain = user.panel("Contacts").brain
    choose(user, brain, "Contact positions", write_positions(file.with_name("where.tsv")))
    choose(user, brain, "The patient's surface", file)
    assert "not a whole FreeSurfer or GIFTI surface" in user.message()
    view, traces = brain.view, user.workspace.traces
    traces.least_row_height = 70
    user.session.viewport.set_hidden({"RH5-RH6"})
    view.grab()
    dot = next(dot for dot in view.picture.dots if dot.name == "RH6")
    QTest.mouseClick(view, LEFT, pos=view.centre_of(dot).toPoint())
    assert "RH5-RH6" in [row.trace.name for row in traces.page_layout().rows]
    QTest.mousePress(view, LEFT, pos=QPoint(60, 90))
    QTest.mouseMove(view, QPoint(60, 240))
    QTest.mouseRelease(view, LEFT, pos=QPoint(60, 240))
    assert view.view.letters == "RLIS"
    user.window.close_recording()
    user.open(file)
    user.wait()
    again = user.workspace.panels.panel("Contacts").brain
    user.wait()
    assert (len(again.view.anatomy.names), again.model.choice.surface) == (18, None)


def test_accepted_marks_drive_the_maps_and_the_lags_play(user, file):
    accept(user, "RH6")
    panel = user.panel("Localisation")
    weights = panel.brain.view.values
    assert (panel.foci.count(), max(weights, key=weights.get)) == (1, "RH6")
    panel = user.panel("Propagation")
    panel.play.click()
    first = panel.brain.view.values["RH6"]
    user.qtbot.waitUntil(lambda: panel.brain.view.values["RH6"] > first + 0.3, timeout=60_000)
    panel.play.click()
    assert panel.play.text() == "Play"


def test_depth_and_scalp_eeg_each_keep_their_own_filters(user, file, scalp_file):
    assert user.session.viewport.band == Band(0.5, None)
    user.workspace.toolbar.filters["high"].textActivated.emit("HF 100 Hz")
    user.open(scalp_file)
    assert user.session.viewport.band == Band(1, 70)
    user.open(file)
    assert user.workspace.toolbar.filters["high"].currentText() == "HF 100 Hz"
