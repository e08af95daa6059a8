import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from ied_viewer import Mark, Status
from ied_viewer.case import open_case
from ied_viewer.cli.app import run
from ied_viewer.detectors.base import Detection
from ied_viewer.detectors.request import Request
from ied_viewer.review.outputs import kept_outputs


@pytest.fixture
def panel(user, scalp_file):
    """At 100 s auto alone has a candidate, at 150 s nnmf has a weak one, and at 200 s the only."""
    with open_case(scalp_file) as case:
        for name, found in (
            ("auto", {50: 0.9, 100: 0.9, 150: 0.9}),
            ("nnmf", {50: 0.8, 150: 0.2, 200: 0.7}),
        ):
            marks = [Mark(t, channel="T3", confidence=c) for t, c in found.items()]
            case.review.add_detection(marks, {"detector": name})
    user.open(scalp_file)
    user.press("Ctrl+Shift+C")
    user.wait()
    return user.workspace.panels.panel("Compare")


def texts(table):
    model = table.model()
    columns = range(model.columnCount())
    return [[model.index(line, n).data() for n in columns] for line in range(model.rowCount())]


def click(panel, line):
    table = panel.differences.table
    table.scrollTo(index := table.model().index(line, 0))
    place = table.visualRect(index).center()
    QTest.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=place)


def test_a_replaced_mark_is_a_click_away_and_looking_changes_nothing(user, panel):
    session = user.session
    assert [line[2:4] for line in texts(panel.differences.table)] == [
        ["–", "0.90"],
        ["(0.20)", "0.90"],
        ["0.70", "–"],
    ]
    before = session.review.store.revision()
    click(panel, 2)
    assert session.marks.current.onset == 200 and not panel.differences.adopt.isEnabled()
    click(panel, 0)
    assert session.viewport.shows(100) and not session.marks.selection
    outlined = user.page_image()
    user.press("A", "Ctrl+Shift+C")
    assert user.page_image() != outlined
    assert session.review.store.revision() == before
    assert panel.minimumSizeHint().height() < 150


def test_a_mark_that_is_added_can_be_decided_and_then_counts(user, panel):
    for line, key in ((0, "R"), (1, "A")):
        click(panel, line)
        panel.differences.adopt.click()
        assert user.session.marks.current.status is Status.CANDIDATE
        user.press(key)
        user.wait()
    assert [m.onset for m in user.session.review.sorted_marks()] == [50, 100, 150, 200]
    assert texts(panel.table) == [
        ["2  nnmf", "default", "2", "0 of 1", "", "0", "2"],
        ["1  auto", "default", "3", "1 of 1", "", "1", "1"],
    ]


def test_add_takes_the_outlined_mark_whichever_row_is_current(user, panel):
    click(panel, 0)
    table = panel.differences.table
    table.setCurrentIndex(table.model().index(2, 0))  # as a right click or a drag does
    panel.differences.adopt.click()
    assert user.session.marks.current.onset == 100


def test_a_blind_pass_empties_it_at_once(user, panel):
    click(panel, 0)
    user.session.view_as("second", blind=True)
    assert not texts(panel.table) and not texts(panel.differences.table)
    assert user.session.viewport.visitor is None
    panel.refresh()
    user.wait()
    assert not texts(panel.table) and "blind pass" in panel.hint.text()
    user.session.view_as("second", blind=False)
    user.wait()
    assert len(texts(panel.table)) == 2


def test_a_mark_accepted_during_a_run_was_not_learnt_from(user, panel, monkeypatch):
    monkeypatch.setattr(Request, "run", lambda *_, **__: Detection([Mark(50, confidence=0.9)]))
    user.workspace.detection.run("scfa")
    user.session.review.decide([user.session.marks.key_near(50)], Status.ACCEPTED)
    user.wait()
    assert texts(panel.table)[0][3] == "1 of 1 †" and "auto's marks" in panel.hint.text()


def test_a_run_from_the_command_line_counts(user, depth_file):
    user.open(depth_file)
    panel = user.panel("Compare")
    assert "Run two detectors" in panel.hint.text() and not user.session.review.path.exists()
    assert run(["detect", str(depth_file), "--detector", "nnmf", "--rank", "3"]) == 0
    user.session.sync()
    user.wait()
    assert texts(panel.table)[0][:2] == ["1  nnmf", "rank 3"]
    assert kept_outputs(user.session.review.store)[0].size == len(user.session.review.marks)
