from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from ied_viewer.gui.theme import theme
from tests.edf_files import CAP, noise, signal, stamps, write_edf


def colour(chart, row, time, hertz):
    area = chart.rows()[row]
    place = QPoint(round(chart.x_of(time)), round(area.bottom() - hertz / 20 * area.height()))
    return chart.grab().toImage().pixelColor(place)


def open_slow_on_the_left(user, folder):
    """Two halves of 30 s, with a gap of 30 s between them."""
    slow = 150 * np.sin(2 * np.pi * 3 * np.arange(60 * 128) / 128)
    signals = [signal(c, noise(len(slow), n, 3) + slow * (c == "T3")) for n, c in enumerate(CAP)]
    times = stamps([*range(30), *range(60, 90)])
    user.open(write_edf(folder / "a.edf", signals, 60, annotations=[times], reserved="EDF+D"))
    return user.panel("Trend")


def test_left_is_above_right_a_gap_is_blank_and_a_click_goes_there(user, tmp_path):
    chart = open_slow_on_the_left(user, tmp_path).chart
    left, right = colour(chart, 1, 75, 3), colour(chart, 2, 75, 3)
    assert left.red() > left.blue() and right.blue() > right.red()
    assert colour(chart, 1, 45, 3).name() == theme().paper
    place = QPoint(round(chart.x_of(75)), round(chart.rows()[2].center().y()))
    QTest.mouseClick(chart, Qt.MouseButton.LeftButton, pos=place)
    assert round(user.session.viewport.start) == 70


def test_a_corrected_channel_takes_the_old_image_away_at_once(user, tmp_path):
    panel = open_slow_on_the_left(user, tmp_path)
    channels = user.session.recording.channels
    user.session.correct_channels([replace(c, bad=c.name == "T3") for c in channels])
    assert panel.chart.spectrogram is None
    user.wait()
    left = colour(panel.chart, 1, 75, 3)
    assert left.blue() > left.red()
    assert "T4" in panel.hint.text()
