"""Where on the page a span is meant, and the mouse in the spans' lane."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QObject, QPoint
from PySide6.QtGui import QContextMenuEvent, QCursor, QHelpEvent, QMouseEvent
from PySide6.QtWidgets import QToolTip

from ied_viewer.gui.commands.spans import SpanCommands
from ied_viewer.gui.messages import plain_tip
from ied_viewer.gui.span_strip import titles_at
from ied_viewer.gui.traces.menus import menu_of
from ied_viewer.gui.traces.spans import lane_of
from ied_viewer.gui.traces.view import TraceView

_REACH_PIXELS = 5


class SpanPointer(QObject):
    """Nothing here changes the review by itself: it selects, or opens a menu or the dialog."""

    def __init__(self, traces: TraceView, commands: SpanCommands) -> None:
        super().__init__(traces)
        self._traces, self._session, self._commands = traces, traces.session, commands
        traces.viewport().installEventFilter(self)
        traces.session.spans.changed.connect(traces.pointer.clear)  # the measure has been used
        traces.pointer.page_menu_wanted.connect(self._show_menu)

    def ask_to_add(self, time: float | None = None) -> None:
        """The stretch that was measured, or else an instant."""
        time = self._here() if time is None else time
        self._commands.ask_to_add(*(self._traces.pointer.measured_stretch() or (time, time)))

    def begin_or_end(self) -> None:
        self._commands.begin_or_end(self._here())

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        is_click = event.type() in (QEvent.Type.MouseButtonPress, QEvent.Type.MouseButtonDblClick)
        if isinstance(event, QMouseEvent) and is_click:
            point = event.position().toPoint()
        elif isinstance(event, QContextMenuEvent | QHelpEvent):
            point = event.pos()
        else:
            return False
        page, session = self._traces.page_layout(), self._session
        if session.viewport.is_clean or not lane_of(page).contains(point):
            return False
        time, reach = page.time_at(point.x()), _REACH_PIXELS / page.pixels_per_second
        if isinstance(event, QHelpEvent):
            text = session.disclosure.note("\n".join(titles_at(session.spans, time, reach)))
            QToolTip.showText(event.globalPos(), text and plain_tip(text), self._traces)
            return True
        key = session.spans.key_at(time, reach)
        session.spans.select([key] if key else [])
        if isinstance(event, QContextMenuEvent):
            self._show_menu(event.globalPos(), time, on_span=bool(key))
        elif key and event.type() == QEvent.Type.MouseButtonDblClick:
            self._commands.ask_to_edit()
        return True

    def _here(self) -> float:
        """At the pointer; if that is off the page, at the cursor or in the middle."""
        page, view, area = (
            self._traces.page_layout(),
            self._session.viewport,
            self._traces.viewport(),
        )
        point = area.mapFromGlobal(QCursor.pos())
        if area.rect().contains(point) and page.plot.left() <= point.x():
            return page.time_at(point.x())
        return view.cursor.time if view.cursor else view.start + view.seconds / 2

    def _show_menu(self, position: QPoint, time: float, *, on_span: bool = False) -> None:
        commands, is_begun = self._commands, self._session.spans.begun is not None
        entries: dict[str, Callable[[], object]] = {}
        if on_span:
            entries = {"Edit the span…": commands.ask_to_edit, "Delete the span": commands.delete}
        what = "the measured stretch" if self._traces.pointer.measured_stretch() else "this instant"
        entries[f"Mark {what} as a span…"] = partial(self.ask_to_add, time)
        long_one = "End the span here…" if is_begun else "Start a long span here"
        entries[long_one] = partial(commands.begin_or_end, time)
        menu_of(entries, self._traces).popup(position)
