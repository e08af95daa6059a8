import numpy as np
import pytest
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage, QPainter, QPdfWriter
from scipy.ndimage import binary_dilation, label

from ied_viewer.algorithms.filters import Band
from ied_viewer.gui.traces import curves
from ied_viewer.gui.traces.ink import can_ink
from ied_viewer.gui.traces.layout import PageLayout
from ied_viewer.recording.memory import from_array
from ied_viewer.recording.montages import available_montages
from ied_viewer.recording.pages import read_page
from tests.edf_files import noise

PLOT = QRectF(40, 20, 500, 360)
START = 1.2345


@pytest.fixture(autouse=True)
def crowded(qapp, monkeypatch):
    monkeypatch.setattr(curves, "_SMOOTH_POINTS", 0)


def painted(data, density):
    """The colour of each pixel, at 1 µV a pixel of an ordinary screen. 0 is the paper."""
    recording = from_array(data, 2048, ["C3", "Cz", "C4"])
    page = PageLayout(PLOT, available_montages(recording)["As recorded"], START, 2, 80, 0, 1)
    traces = [row.trace for row in page.rows]
    pieces = read_page(recording, traces, Band(), START, START + 2, int(500 * density))
    image = QImage(int(560 * density), int(400 * density), QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(density)
    image.fill(QColor("black"))
    with QPainter(image) as painter:
        curves.draw_curves(painter, page, pieces, lambda _: 1)
    return np.frombuffer(image.constBits(), np.uint32).reshape(image.height(), -1) & 0xFFFFFF


@pytest.mark.parametrize("density", [1, 1.25, 2])
@pytest.mark.parametrize("spike", [30, 3000])
def test_inked_curves_lie_on_qts(monkeypatch, density, spike):
    data = noise((3, 8192), size=2) + 12 * np.sin(np.arange(8192) / 60)
    data[1, 4000] += spike
    inked = painted(data, density)
    monkeypatch.setattr(curves, "can_ink", lambda *_: False)
    stroked = painted(data, density)
    assert (inked != stroked).any()
    assert set(np.unique(inked)) == set(np.unique(stroked))
    for one, other in ((inked, stroked), (stroked, inked)):
        # Qt itself overshoots the odd corner by a pixel.
        assert binary_dilation(other, np.ones((3, 3)))[one > 0].mean() > 0.99
        assert binary_dilation(other, np.ones((5, 5)))[one > 0].all()
    own = (inked > 0) & (stroked > 0)
    assert (inked[own] == stroked[own]).mean() > 0.99


def test_every_sample_is_within_a_pixel_of_its_ink():
    data = noise((3, 8192), size=7)
    inked = painted(data, 1)
    times = np.arange(8192) / 2048
    on_page = (times > START + 0.01) & (times < START + 1.99)
    # The columns count from time 0, so they lie a fraction of a pixel beside the page's.
    columns = (np.floor(times[on_page] * 250 + 1e-6) - round(START * 250) + 40).astype(int)
    lines, _ = label(inked, np.ones((3, 3)))
    flat = np.flatnonzero(painted(0 * data, 1)[:, 100])
    for number, (baseline, samples) in enumerate(zip(flat, data[:, on_page], strict=True), 1):
        levels = np.where(lines == number, np.arange(400)[:, None] - baseline, np.nan)[:, columns]
        assert (np.nanmin(levels, axis=0) < samples + 1).all()
        assert (np.nanmax(levels, axis=0) > samples - 1).all()


def test_a_one_sample_spike_reaches_its_height_in_an_unbroken_line():
    data = np.zeros((3, 8192))
    data[0, 4000] = -45
    lines, count = label(painted(data, 1), np.ones((3, 3)))
    rows, columns = np.nonzero(lines == 1)
    assert (count, np.ptp(rows), columns.min(), columns.max()) == (3, 45, 40, 539)
    assert columns[rows.argmin()] == pytest.approx(40 + (4000 / 2048 - START) * 250 - 0.5, abs=1)


def test_a_pdf_keeps_its_lines(tmp_path):
    writer = QPdfWriter(str(tmp_path / "page.pdf"))
    with QPainter(writer) as painter:
        assert not can_ink(painter, np.arange(100) / 2)


@pytest.mark.parametrize("density", [1, 2])
def test_crowded_names_follow_their_rows(monkeypatch, density):
    def names_at(scroll):
        montage = available_montages(from_array(noise((3, 99)), 99, ["C3", "Cz", "C4"]))
        page = PageLayout(PLOT, montage["As recorded"], 0, 2, 9, scroll, 1)
        image = QImage(60 * density, 400 * density, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(density)
        image.fill(QColor("black"))
        with QPainter(image) as painter:
            curves.draw_names(painter, page)
        pixels = np.frombuffer(image.constBits(), np.uint32).reshape(image.height(), -1)
        places = np.argwhere(pixels & 0xFFFFFF)
        return np.r_[places.min(axis=0), places.max(axis=0)]

    kept = [names_at(scroll) for scroll in (0, -100)]
    monkeypatch.setattr(curves, "has_pixels", lambda _: False)
    assert np.array(kept) == pytest.approx(np.array([names_at(0), names_at(-100)]), abs=1)
