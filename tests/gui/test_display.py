import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from pypdf import PdfReader
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent, QImage
from PySide6.QtTest import QTest

from ied_viewer import IedViewerError, Mark
from ied_viewer.settings import Settings
from tests.edf_files import noise, signal, spike_at, stamps, write_edf


def ink_rows(user, time):
    """The heights at which something dark is drawn near this time."""
    image, page = (
        user.page_image().convertToFormat(QImage.Format.Format_Grayscale8),
        user.workspace.traces.page_layout(),
    )
    grey = np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), -1)
    x, top = round(page.x_of(time)), int(page.plot.top()) + 2
    return top + np.flatnonzero(
        (grey[top : int(page.plot.bottom()) - 1, x - 2 : x + 3] < 170).any(axis=1)
    )


def test_negative_is_up_at_the_calibrated_gain_after_a_gap(user, tmp_path):
    lists = stamps([*range(10), *range(45, 55)])
    values = signal("Fp1", spike_at(12.5, 256, 20, -140))
    user.open(write_edf(tmp_path / "gap.edf", [values], 20, annotations=[lists], reserved="EDF+D"))
    user.session.viewport.adjust(low=0, high=0, pixels_per_mm=4.0)
    user.press("Right")
    assert user.session.viewport.start == 44
    baseline = user.workspace.traces.page_layout().rows[0].y
    assert ink_rows(user, 47.5).min() == pytest.approx(baseline - 20 * 4, abs=3)
    user.press("Down")
    assert ink_rows(user, 47.5).min() == pytest.approx(baseline - 14 * 4, abs=3)
    assert not len(ink_rows(user, 44.05))


def test_paper_speed_is_true_to_the_screen(user, scalp_file):
    user.open(scalp_file)
    user.session.viewport.adjust(pixels_per_mm=4.0, mm_per_second=30)
    assert user.workspace.traces.page_layout().pixels_per_second == pytest.approx(120)


def test_256_channels_scroll_and_follow_the_selected_mark(user, tmp_path):
    labels = [f"L{chr(65 + shaft)}D{contact}" for shaft in range(16) for contact in range(1, 17)]
    user.open(
        write_edf(tmp_path / "many.edf", [signal(label, noise(1000)) for label in labels], 10)
    )

    def shown():
        return [row.trace.name for row in user.workspace.traces.page_layout().rows]

    first = shown()
    user.press("PgDown")
    assert len(first) < 50
    assert first[0] not in shown()
    user.session.review.add(Mark(5, channel="LPD9"))
    user.press("Space")
    assert "LPD9-LPD10" in shown()


def test_the_strip_goes_where_it_is_clicked(user, scalp_file):
    user.open(scalp_file)
    strip = user.workspace.overview
    QTest.mouseClick(strip, Qt.MouseButton.LeftButton, pos=QPoint(strip.width() // 2, 10))
    assert user.session.viewport.start == pytest.approx(115, abs=1)


def test_settings_montages_and_recent_files_persist(user, scalp_file):
    user.open(scalp_file)
    light = user.page_image()
    user.press("Up", "Ctrl+T", "Ctrl+Right")
    assert user.page_image().pixelColor(2, 2).lightness() < 50 < light.pixelColor(2, 2).lightness()
    user.menu("Edit montages")
    user.dialog().text.setPlainText("F7-F8\nT3-Avg\n\nECG\nFz-Nowhere")
    assert "Fz-Nowhere" in user.dialog().problem.text()
    user.dialog().accept()
    user.workspace.display.hide_trace("ECG")
    assert [len(chain) for chain in user.session.viewport.montage] == [2]
    user.window.close()
    user.launch()
    recent = user.window.welcome.recent
    QTest.mouseClick(
        recent.viewport(),
        Qt.MouseButton.LeftButton,
        pos=recent.visualItemRect(recent.item(0)).center(),
    )
    view = user.session.viewport
    assert (view.gains["scalp"], view.seconds, user.window.settings.theme) == (5, 15, "dark")
    assert [[trace.name for trace in chain] for chain in view.montage] == [
        ["F7-F8", "T7-Avg"],
        ["ECG"],
    ]


def test_channels_can_be_corrected_and_an_odd_unit_is_announced(user, tmp_path):
    user.open(path := write_edf(tmp_path / "a.edf", [signal("Fp1", noise(1000), "mV")], 10))
    assert user.workspace.banner.isVisible()
    assert "read as µV" in user.workspace.banner.label.text()
    user.menu("Channels…")
    user.dialog().pickers["Polarity"].setCurrentText("inverted")
    user.dialog().accept()
    user.open(path)
    assert user.session.recording.channels[0].inverted


def test_dropping_opens_a_recording_and_imports_marks(user, scalp_file):
    for path in (scalp_file, scalp_file.with_suffix(".csv")):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(str(path))])
        keys = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
        user.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, *keys))
        user.wait()
    assert len(user.session.review.marks) > 10
    user.press("Ctrl+Z")
    assert not user.session.review.marks


def test_the_demo_opens(user):
    user.window.welcome.demo.click()
    assert user.session.recording.duration == 600


def test_the_page_saves_as_png_and_pdf(user, scalp_file):
    user.open(scalp_file)
    for name in ("page.png", "page.pdf"):
        user.choose(scalp_file.with_name(name))
        user.press("Ctrl+Shift+P")
    assert QImage(str(scalp_file.with_name("page.png"))).width() == user.page_image().width()
    text = " ".join(PdfReader(scalp_file.with_name("page.pdf")).pages[0].extract_text().split())
    assert "Fp1-F7" in text
    assert "Longitudinal, negative up, LF 1 Hz" in text


def test_every_shared_file_draws_in_every_montage(user, shared_data):
    for path in sorted((shared_data / "edf").iterdir()):
        user.open(path)
        if path.name in ("annotations-only.edf", "no-records.edf"):
            assert path.name in user.message()
            continue
        for _ in user.session.viewport.montages:
            user.press("M")
            assert len(ink_rows(user, 0.5)), path.name


def test_version_1_settings_open_whole(home):
    fixture = shutil.copy(
        Path(__file__).parents[1] / "fixtures" / "settings-v1.json", home / "settings.json"
    )
    stored = json.loads(fixture.read_text())
    assert {"version": 1, **vars(Settings.load())}.items() >= stored.items()


def test_newer_settings_are_left_untouched_and_damaged_ones_kept(home):
    (path := home / "settings.json").write_text('{"version": 2, "gain": "x"}')
    with pytest.raises(IedViewerError, match="newer"):
        Settings.load().update(theme="dark")
    assert path.read_text() == '{"version": 2, "gain": "x"}'
    path.write_text("{broken")
    assert Settings.load() == Settings()
    assert (home / "settings.damaged").read_text() == "{broken"
