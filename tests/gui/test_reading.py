import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QPdfWriter, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QMenu

from ied_viewer import IedViewerError, Mark, Status
from ied_viewer.gui.dialogs.go_to import GoToDialog
from ied_viewer.gui.theme import theme
from ied_viewer.gui.traces import picture
from ied_viewer.settings import Settings
from tests.edf_files import CAP, noise, signal, spike_at, stamps, write_edf
from tests.gui.test_display import ink_rows


def flat_file(tmp_path, seconds=40, notes=None, **shapes):
    signals = [signal(name, shapes.get(name, np.zeros(256 * seconds))) for name in CAP]
    lists = [stamps(range(seconds), notes)]
    return write_edf(tmp_path / "flat.edf", signals, seconds, annotations=lists)


def plot_image(user):
    return user.page_image().copy(user.workspace.traces.page_layout().plot.toRect())


def test_auto_paging_draws_every_page_and_stops_at_the_end(user, tmp_path):
    user.open(flat_file(tmp_path))
    view, pager, drawn = user.session.viewport, user.workspace.pager, []
    view.drawn.connect(lambda: drawn.append(view.start))
    user.press(*"+" * 8, "P")
    user.qtbot.waitUntil(lambda: not pager.direction)
    assert {10, 20, 30} <= set(drawn) and view.start == 30
    assert user.workspace.status.message.text() == "This is the last page."
    assert Settings.load().pages_per_second == 10
    user.press(*"-" * 8, "Shift+P", "Down")
    assert pager.direction == -1
    user.press("Left")
    assert (pager.direction, view.start) == (0, 20)


def test_going_to_a_time_and_retracing_the_jumps(user, tmp_path):
    user.open(flat_file(tmp_path, 100))
    view = user.session.viewport
    user.press("Right", "Ctrl+G")
    dialog = user.dialog(GoToDialog)
    dialog.time.setText("11:00")
    dialog.accept()
    assert "10:00:00 to 10:01:40" in dialog.problem.text() and view.start == 10
    dialog.time.setText("10:01:05")
    dialog.accept()
    assert (view.start, view.cursor.time) == (60, 65)
    places = []
    for key in ("Right", "End", "Alt+Left", "Alt+Left", "Alt+Left", "Alt+Right", "Alt+Right"):
        user.press(key)
        places.append(view.start)
    assert places == [70, 90, 70, 10, 10, 70, 90]


def test_the_strip_zooms_around_the_pointer_and_follows_the_page(user, scalp_file):
    user.open(scalp_file)
    strip, view = user.workspace.overview, user.session.viewport
    at = QPointF(6 + 0.75 * (strip.width() - 12), 10)
    nothing = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase
    strip.wheelEvent(QWheelEvent(at, at, QPoint(), QPoint(0, 240), *nothing, False))
    assert (strip.range.start, strip.range.stop) == pytest.approx((135, 195))
    QTest.mouseClick(strip, Qt.MouseButton.LeftButton, pos=QPoint(strip.width() // 2, 10))
    assert view.start == pytest.approx(160, abs=0.1)
    user.press("Home")
    assert (strip.range.start, strip.range.stop) == (0, 60)
    user.press("Ctrl+-", "Ctrl+-", "Ctrl+-")
    assert not strip.range.is_zoomed


def test_one_key_gives_a_page_without_marks_or_notes(user, tmp_path):
    user.open(flat_file(tmp_path, notes={0: b"+2\x14eyes closed\x14\0"}))
    user.press("H")
    clean = user.page_image(), user.workspace.overview.grab().toImage()
    user.session.review.add_detection([Mark(5, channel="T3", confidence=0.9)], {})
    assert (user.page_image(), user.workspace.overview.grab().toImage()) == clean
    user.press("A")
    assert user.session.marks.current.status is Status.CANDIDATE
    assert not user.session.viewport.is_clean and user.page_image() != clean[0]


def test_crowded_notes_leave_the_traces_as_they_are(user, tmp_path):
    notes = b"".join(f"+{at / 2}\x14note {at}\x14\0".encode() for at in range(1, 20))
    user.open(flat_file(tmp_path, notes={0: notes}))
    with_notes = plot_image(user)
    user.press("H")
    assert plot_image(user) == with_notes


def test_a_dense_run_tints_only_the_main_channel(user, tmp_path):
    user.open(flat_file(tmp_path))
    page, blank = user.workspace.traces.page_layout(), user.page_image()
    onsets = (1.1, 1.7, 2.3, 7.1)
    marks = [Mark(t, channel="T3", channels=("T3", "C3"), confidence=0.9) for t in onsets]
    user.session.review.add_detection(marks, {})

    def is_tinted(time, channel):
        point = round(page.x_of(time)), round(page.rows_of((channel,))[0].y - 5)
        return user.page_image().pixel(*point) != blank.pixel(*point)

    assert is_tinted(1.7, "T3") and is_tinted(7.1, "C3") and not is_tinted(1.7, "C3")
    user.press("Space", "Space")
    assert is_tinted(1.7, "C3")


@pytest.mark.parametrize("key", ["Ctrl+Left", "Ctrl+Right"])
def test_the_time_base_keeps_the_selected_mark_in_view(user, tmp_path, key):
    user.open(flat_file(tmp_path, 100))
    user.session.review.add_detection([Mark(58.5, channel="T3", confidence=0.9)], {})
    user.press("Space", *["Shift+Left"] * 4)
    for _ in range(4):
        user.press(key)
        assert user.session.viewport.shows(58.5)


def test_one_trace_gets_its_own_gain_and_filter_for_this_recording(user, tmp_path):
    path = flat_file(tmp_path, T5=spike_at(5.5, 256, 40, -140), C4=spike_at(7.5, 256, 40, -140))
    user.open(path)
    user.session.viewport.set_montage("As recorded")
    user.session.viewport.adjust(low=0, high=0, pixels_per_mm=2.0)

    def height(name, time):
        user.session.viewport.set_hidden({*CAP} - {"T5", "C4"})
        baseline = user.workspace.traces.page_layout().rows_of((name,))[0].y
        inked = ink_rows(user, time)
        return baseline - inked[np.abs(inked - baseline) < 80].min()

    def choose(submenu, text):
        user.workspace.traces.pointer.menu_wanted.emit(QPoint(), "T5")
        menu = next(m for m in user.workspace.findChildren(QMenu) if m.isVisible())
        inner = next(m for m in menu.findChildren(QMenu) if m.title().startswith(submenu))
        next(action for action in inner.actions() if action.text() == text).trigger()
        menu.close()

    choose("Gain", "20 µV/mm")
    assert (height("T5", 5.5), height("C4", 7.5)) == pytest.approx((14, 40), abs=3)
    choose("High", "HF 15 Hz")
    user.session.review.add_detection([], {})  # looking alone makes no review to keep it in
    user.open(path)
    user.session.viewport.set_montage("As recorded")
    assert (height("T5", 5.5), height("C4", 7.5)) == pytest.approx((2, 40), abs=3)
    user.menu("Give all channels")
    assert height("T5", 5.5) == pytest.approx(40, abs=3)


def test_the_voltage_map_follows_the_pointer_and_changes_nothing(user, tmp_path):
    bump = np.hanning(61)
    left, right = (np.convolve(spike_at(t, 256, 40, -190), bump, "same") for t in (3, 7))
    user.open(flat_file(tmp_path, T3=left, T4=right))
    user.session.viewport.adjust(low=0)
    panel, page = user.panel("Voltage map"), user.workspace.traces.page_layout()
    for time, name in ((3, "T3"), (7, "T4")):
        point = QPoint(round(page.x_of(time)), round(page.plot.center().y()))
        QTest.mouseMove(user.workspace.traces.viewport(), point)
        user.wait()
        assert panel.map.caption.startswith(name)
        assert panel.map.head.values.min() == pytest.approx(-180, abs=5)
    user.press("Right")
    assert panel.map.head is None and not user.session.review.store.on_disk


def test_the_mains_hint_turns_on_the_notch_that_is_needed(user, tmp_path):
    hum = 30 * np.sin(2 * np.pi * 60 * np.arange(256 * 40) / 256) * (np.arange(256 * 40) > 2560)
    user.open(
        flat_file(tmp_path, **{n: noise(len(hum), i, 5) + hum * (i % 2) for i, n in enumerate(CAP)})
    )
    hint = user.workspace.status.mains

    def said():
        hint.look()
        user.wait()
        return hint.text()

    assert not said()
    user.press("Right")
    user.session.viewport.adjust(notch=50)
    assert "60 Hz mains" in said()
    hint.linkActivated.emit("notch")
    assert user.session.viewport.band.notches == (60,) and not said()


def test_the_traces_keep_half_of_a_small_screen(user, scalp_file):
    user.window.resize(1366, 700)
    user.open_with_marks(scalp_file)
    for title in ("Clusters", "Contacts"):
        user.panel(title)
        assert user.workspace.traces.height() >= 350
    user.session.announced.emit("One line\nand another")
    user.qtbot.waitUntil(lambda: user.workspace.banner.height() > 20)
    user.wait()
    user.qtbot.waitUntil(lambda: user.workspace.traces.height() >= 350)
    assert user.window.height() == 700
    user.panel("Trend")
    user.session.news_outdated.emit()
    user.session.announced.emit("One line")
    accept = user.panel("Clusters").accept
    user.qtbot.waitUntil(lambda: accept.visibleRegion().boundingRect() == accept.rect())
    assert user.workspace.traces.height() >= 350


def test_a_docks_buttons_follow_the_theme(user, tmp_path):
    user.open(flat_file(tmp_path))
    close = user.window.findChild(QAbstractButton, "qt_dockwidget_closebutton")
    for _ in range(2):
        user.press("Ctrl+T")
        assert close.icon().pixmap(20).toImage().pixelColor(10, 10).name() == theme().ink


def test_auto_paging_turns_round_and_a_click_stops_it(user, tmp_path):
    user.open(flat_file(tmp_path))
    user.press("Right", "-", "-", "P", "Shift+P")
    assert user.workspace.pager.direction == -1
    QTest.mouseClick(user.workspace.traces.viewport(), Qt.MouseButton.LeftButton)
    assert user.workspace.pager.direction == 0


def test_opening_the_notes_leaves_the_page_where_it_is(user, tmp_path):
    user.open(flat_file(tmp_path, notes={0: b"+2\x14eyes closed\x14\0"}))
    user.press("End")
    user.menu("Details")
    notes, view = user.dialog().notes, user.session.viewport
    user.dialog().activateWindow()
    user.qtbot.waitUntil(notes.hasFocus)
    assert view.start == 30
    notes.setCurrentRow(0)
    assert (view.start, view.cursor.time) == (0, 2)


def test_a_measure_names_its_trace_where_the_gains_differ(user, tmp_path):
    user.open(flat_file(tmp_path))
    user.session.viewport.set_own("F7-T3", "gain", 20)
    traces, page = user.workspace.traces, user.workspace.traces.page_layout()
    start = QPoint(300, round(page.rows_of(("F7-T3",))[0].y))
    QTest.mousePress(traces.viewport(), Qt.MouseButton.LeftButton, pos=start)
    QTest.mouseMove(traces.viewport(), start + QPoint(20, 20))
    QTest.mouseRelease(traces.viewport(), Qt.MouseButton.LeftButton, pos=start + QPoint(20, 20))
    assert traces.pointer.measurement(page).endswith("µV on F7-T3")
    user.panel("Agreement")
    assert traces.pointer.measured_stretch() is None


def test_a_page_that_the_disk_did_not_take_replaces_nothing(user, tmp_path, monkeypatch):
    user.open(flat_file(tmp_path))
    picture.save_page(user.workspace.traces, path := tmp_path / "page.pdf")
    saved = path.read_bytes()
    monkeypatch.setattr(picture, "QPdfWriter", lambda _: QPdfWriter(str(tmp_path / "elsewhere")))
    with pytest.raises(IedViewerError, match="could not be stored"):
        picture.save_page(user.workspace.traces, path)
    assert path.read_bytes() == saved
