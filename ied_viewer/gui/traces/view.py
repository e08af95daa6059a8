"""The page of traces, with its vertical scrolling."""

from PySide6.QtCore import QRectF, Qt, QTimer
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame

from ied_viewer.errors import IedViewerError
from ied_viewer.gui.session import Session
from ied_viewer.gui.theme import theme, tint
from ied_viewer.gui.traces import curves, paper
from ied_viewer.gui.traces.layout import AXIS_HEIGHT, HEADER_HEIGHT, PageLayout, content_rows
from ied_viewer.gui.traces.marks import CROWDED_SECONDS, draw_marks
from ied_viewer.gui.traces.notes import LANE_HEIGHT, draw_notes
from ied_viewer.gui.traces.page_source import PageSource
from ied_viewer.gui.traces.pointer import Pointer
from ied_viewer.gui.traces.spans import draw_spans, lane_height
from ied_viewer.gui.traces.visitor import draw_visitor
from ied_viewer.gui.widgets import wheel_turn

ROW_HEIGHTS = (6, 9, 12, 16, 22, 30, 45, 70)
_TALLEST_ROW = 180
# A 10-20 montage never scrolls, however low the window is.
_ROWS_THAT_ALWAYS_FIT = 27
_POINTING_MILLISECONDS = 2500


class TraceView(QAbstractScrollArea):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.least_row_height: float | None = None
        self.pointer = Pointer(self, session, self.page_layout)
        self._source = PageSource(session)
        self._prefetch_timer = QTimer(self, singleShot=True, interval=0)
        self._prefetch_timer.timeout.connect(self._prefetch)
        self._pointed_out: tuple[str, ...] = ()
        self._pointing_timer = QTimer(self, singleShot=True, interval=_POINTING_MILLISECONDS)
        self._pointing_timer.timeout.connect(self._redraw)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setMinimumSize(360, 160)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        session.viewport.moved.connect(self._redraw)
        session.viewport.restyled.connect(self.refit)
        session.viewport.cursor_moved.connect(self._redraw)
        session.disclosure.changed.connect(self.refit)
        session.marks.changed.connect(self._redraw)
        session.spans.changed.connect(self.refit)
        session.spans.selected.connect(self._redraw)
        session.marks.selected.connect(self.scroll_to_mark)
        session.viewport.visitor_changed.connect(self.scroll_to_mark)
        session.viewport.channel_wanted.connect(self.point_out)
        self.refit()

    @property
    def pixels_per_mm(self) -> float:
        """From the user's calibration, else from the screen, unless what it reports is absurd."""
        reported = self.screen().physicalDotsPerInch() / 25.4
        return self.session.settings.pixels_per_mm or (reported if 2 < reported < 8 else 96 / 25.4)

    def page_layout(self) -> PageLayout:
        view, area = self.session.viewport, self.viewport()
        top = HEADER_HEIGHT + LANE_HEIGHT * bool(self.session.disclosure.notes)
        height = area.height() - top - AXIS_HEIGHT - lane_height(self.session.spans)
        plot = QRectF(self._names_width, top, area.width() - self._names_width - 4, height)
        rows = content_rows(self._montage)
        least = self.least_row_height or (0 if rows <= _ROWS_THAT_ALWAYS_FIT else 16)
        row_height = min(max(height / rows, least), _TALLEST_ROW)
        scroll = self.verticalScrollBar().value() - max(height - rows * row_height, 0) / 2
        return PageLayout(
            plot, self._montage, view.start, view.seconds, row_height, scroll, self.pixels_per_mm
        )

    def refit(self) -> None:
        self._montage = self.session.viewport.montage
        names = [trace.name for chain in self._montage for trace in chain]
        widest = max(map(self.fontMetrics().horizontalAdvance, names), default=0)
        self._names_width = min(max(widest, 40), 150) + 14
        page, bar = self.page_layout(), self.verticalScrollBar()
        self.session.viewport.set_width(page.plot.width() / page.pixels_per_mm)
        bar.setRange(0, int(content_rows(self._montage) * page.row_height - page.plot.height()))
        bar.setPageStep(int(page.plot.height() - page.row_height))
        bar.setSingleStep(int(page.row_height))
        self._redraw()

    def scroll_to_mark(self) -> None:
        page, bar = self.page_layout(), self.verticalScrollBar()
        if bar.maximum() and (mark := self.session.marks.current or self.session.viewport.visitor):
            edge = 2 * page.row_height
            for row in page.rows_of((mark.channel,))[:1]:
                if not page.plot.top() + edge <= row.y <= page.plot.bottom() - edge:
                    bar.setValue(int(bar.value() + row.y - page.plot.center().y()))
        self._redraw()

    def point_out(self, channel: str) -> None:
        """Scroll to a channel's traces, and tint them for a moment."""
        page, bar = self.page_layout(), self.verticalScrollBar()
        self._pointed_out = (channel,)
        for row in page.rows_of(self._pointed_out)[:1]:
            bar.setValue(int(bar.value() + row.y - page.plot.center().y()))
        self._pointing_timer.start()
        self._redraw()

    def draw_page(self, painter: QPainter) -> None:
        """Also draws the page into an image or a PDF."""
        session, view, page = self.session, self.session.viewport, self.page_layout()
        painter.fillRect(self.viewport().rect(), QColor(theme().paper))
        paper.draw_grid(painter, page, session.recording)
        paper.draw_gaps(painter, page, session.recording)
        if view.is_clean:
            paper.draw_heading(painter, page, "Marks and notes are hidden. H brings them back.")
        else:
            keys = session.marks.between(view.start - CROWDED_SECONDS, view.stop + CROWDED_SECONDS)
            marks = {key: session.review.marks[key] for key in keys}
            draw_spans(painter, page, session)
            draw_marks(painter, page, marks, set(session.marks.selection))
            draw_notes(painter, page, session.disclosure.notes)
        if view.cursor:
            paper.draw_cursor(painter, page, view.cursor.time)
        paper.draw_own_settings(painter, page, view.own_settings)
        curves.draw_names(painter, page)
        try:
            pieces = self._source.pieces(page, self.devicePixelRatioF())
        except IedViewerError as error:
            session.page_is_readable = False
            cause = session.disclosure.message(str(error))
            paper.draw_notice(painter, page, f"{cause}\nYour decisions are saved.")
            return
        session.page_is_readable = True
        if not page.montage:
            paper.draw_notice(
                painter, page, "Every channel is hidden. See View > Show the hidden channels."
            )
        curves.draw_curves(painter, page, pieces, view.gain_of)
        paper.draw_scale_bars(painter, page, view.gains)
        self.pointer.draw(painter, page)

    def shut_down(self) -> None:
        self._prefetch_timer.stop()
        self.setUpdatesEnabled(False)
        self._source.close()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            self.draw_page(painter)
            if (visitor := self.session.viewport.visitor) and not self.session.viewport.is_clean:
                draw_visitor(painter, self.page_layout(), visitor)
            if self._pointing_timer.isActive():
                page = self.page_layout()
                for row in page.rows_of(self._pointed_out):
                    band = QRectF(0, row.y - page.row_height / 2, self.width(), page.row_height)
                    painter.fillRect(band, tint(theme().accent, 0.18))
        self._prefetch_timer.start()
        self.session.viewport.drawn.emit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.pointer.clear()  # the caliper would lie on other waves
        self.refit()

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        self._redraw()

    def wheelEvent(self, event: QWheelEvent) -> None:
        """The wheel moves through channels where they overflow, and otherwise through time."""
        view, (notches, sideways) = self.session.viewport, wheel_turn(event)
        if self.verticalScrollBar().maximum() and not sideways:
            super().wheelEvent(event)
            return
        view.go_to(view.start - notches * view.seconds / 10)

    def _redraw(self) -> None:
        self.viewport().update()

    def _prefetch(self) -> None:
        self._source.prefetch(self.page_layout(), self.devicePixelRatioF())
