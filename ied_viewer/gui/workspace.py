"""The window's content while a recording is open."""

from collections.abc import Callable

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMainWindow, QWidget

from ied_viewer.case import Case, about_exported_notes
from ied_viewer.gui.auto_pager import AutoPager
from ied_viewer.gui.banner import Banner
from ied_viewer.gui.commands.detection import DetectionCommands
from ied_viewer.gui.commands.display import DisplayCommands
from ied_viewer.gui.commands.files import FileCommands
from ied_viewer.gui.commands.review import ReviewCommands
from ied_viewer.gui.commands.spans import SpanCommands
from ied_viewer.gui.messages import show_error
from ied_viewer.gui.overview import Overview
from ied_viewer.gui.panels.docks import Docks
from ied_viewer.gui.play_button import PlayButton
from ied_viewer.gui.session import Session
from ied_viewer.gui.status_line import StatusLine
from ied_viewer.gui.toolbar import Toolbar
from ied_viewer.gui.traces.menus import mark_menu, trace_menu
from ied_viewer.gui.traces.span_pointer import SpanPointer
from ied_viewer.gui.traces.view import TraceView
from ied_viewer.gui.verdict_bar import VerdictBar
from ied_viewer.gui.widgets import column, fill, row
from ied_viewer.settings import Settings


class Workspace(QWidget):
    """A command's target names one of its attributes, such as `files` or `review`."""

    def __init__(self, case: Case, settings: Settings, open_file: Callable[[], None]) -> None:
        super().__init__()
        self.session = session = Session(case, settings, self)
        self.traces = TraceView(session)
        self.files = FileCommands(session, self.traces)
        self.display = DisplayCommands(session, self.traces)
        self.detection = DetectionCommands(session, self)
        self.review = ReviewCommands(session, self)
        self.spans = SpanCommands(session, self)
        self.span_pointer = SpanPointer(self.traces, self.spans)
        self.pager = AutoPager(session)
        self.toolbar = Toolbar(session, self.detection, open_file, self.files.ask_to_export)
        self._warnings = case.recording.warnings
        self.banner = Banner(
            [*self._warnings, *case.messages, *session.warnings], session.disclosure
        )
        self.overview, self.status = Overview(session), StatusLine(session)
        host = QMainWindow()
        host.setWindowFlags(Qt.WindowType.Widget)
        host.setCentralWidget(self.traces)
        self.panels = Docks(host, session)
        verdicts = VerdictBar(self.review.decide)
        strip = row(column(PlayButton(self.pager), None), (self.overview, 1))
        strip.setContentsMargins(6, 0, 0, 0)
        strip.setSpacing(0)
        layout = column(self.toolbar, self.banner, (host, 1), strip, verdicts, self.status)
        layout.setSpacing(1)
        fill(self, layout, 0)
        session.announced.connect(self.banner.add)
        session.viewport.restyled.connect(self._withdraw_settled_warnings)
        session.news_outdated.connect(self.banner.clear_news)
        session.task.failed.connect(lambda error: show_error(error, self))
        self.traces.pointer.menu_wanted.connect(self._show_menu)
        self.traces.pointer.touched.connect(self.pager.stop)
        session.disclosure.changed.connect(self._withdraw_verdicts)
        self._withdraw_verdicts()
        self.detection.tell_of_reset()

    def shut_down(self) -> None:
        self.panels.save_layout()
        self.traces.shut_down()
        self.session.close()

    def _withdraw_settled_warnings(self) -> None:
        self.banner.withdraw({*self._warnings} - {*self.session.recording.warnings})

    def _withdraw_verdicts(self) -> None:
        if self.session.review.blind:
            self.banner.withdraw({about_exported_notes(self.session.case.original)})

    def _show_menu(self, position: QPoint, trace_name: str) -> None:
        rows = self.traces.page_layout().rows
        if trace := next((each.trace for each in rows if each.trace.name == trace_name), None):
            trace_menu(trace, self.session.viewport, self.display, self).popup(position)
        else:
            mark_menu(self.review, self).popup(position)
