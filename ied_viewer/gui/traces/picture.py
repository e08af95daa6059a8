"""The page on screen as a PNG or PDF, with a line that says how it was displayed."""

from pathlib import Path

from PySide6.QtCore import QMarginsF, QRectF, QSize, QSizeF
from PySide6.QtGui import (
    QColor,
    QImage,
    QImageWriter,
    QPageSize,
    QPaintDevice,
    QPainter,
    QPdfWriter,
)

from ied_viewer.errors import IedViewerError
from ied_viewer.files import atomic_write
from ied_viewer.gui.display_choices import choice_in_words
from ied_viewer.gui.drawing import draw_text
from ied_viewer.gui.theme import theme
from ied_viewer.gui.traces.view import TraceView

_CAPTION_HEIGHT = 22


def save_page(traces: TraceView, path: Path) -> None:
    """A PDF has the size that the page has on screen, so the gain holds on paper."""
    if path.suffix.lower() not in (".png", ".pdf"):
        raise IedViewerError(f"Cannot save a page as {path.name}. End the name in .png or .pdf.")
    size = traces.viewport().size() + QSize(0, _CAPTION_HEIGHT)
    with atomic_write(path) as temporary:
        if path.suffix.lower() == ".pdf":
            writer = QPdfWriter(str(temporary))
            writer.setPageSize(
                QPageSize(QSizeF(size) / traces.pixels_per_mm, QPageSize.Unit.Millimeter)
            )
            writer.setPageMargins(QMarginsF())
            writer.setResolution(traces.logicalDpiX())
            _paint(traces, writer, size)
            if b"%%EOF" not in temporary.read_bytes()[-16:]:  # Qt says nothing of a full disk
                raise OSError("the page could not be stored")
        else:
            image = QImage(size * traces.devicePixelRatioF(), QImage.Format.Format_RGB32)
            _paint(traces, image, size)
            if not QImageWriter(str(temporary), b"png").write(image):
                raise OSError("the image could not be stored")


def _paint(traces: TraceView, device: QPaintDevice, size: QSize) -> None:
    view = traces.session.viewport
    caption = [traces.session.disclosure.file_name, view.montage_name, "negative up"]
    caption += [choice_in_words(name, hertz) for name, hertz in view.filters.items()]
    with QPainter(device) as painter:
        painter.scale(device.width() / size.width(), device.width() / size.width())
        painter.setFont(traces.font())
        traces.draw_page(painter)
        if not traces.session.page_is_readable:
            raise IedViewerError("The EEG cannot be read, so the page was not saved.")
        line = QRectF(0, size.height() - _CAPTION_HEIGHT, size.width(), _CAPTION_HEIGHT + 1)
        painter.fillRect(line, QColor(theme().paper))
        draw_text(painter, line.translated(8, 0), ", ".join(caption), theme().ink)
