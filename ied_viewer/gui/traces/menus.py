"""The right-click menus of the page."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QMenu, QWidget

from ied_viewer.gui.commands.display import DisplayCommands
from ied_viewer.gui.commands.review import ReviewCommands
from ied_viewer.gui.display_choices import CHOICES, choice_in_words
from ied_viewer.gui.viewport import Viewport
from ied_viewer.gui.widgets import add_choices
from ied_viewer.recording import ChannelType
from ied_viewer.recording.montages import Trace
from ied_viewer.review import Status


class _PageMenu(QMenu):
    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """It opens under a held right button, so a drag to measure would end on Accept."""
        if event.button() is not Qt.MouseButton.RightButton:
            super().mouseReleaseEvent(event)


def mark_menu(review: ReviewCommands, parent: QWidget) -> QMenu:
    entries: dict[str, Callable[[], object]] = {
        "Accept": partial(review.decide, Status.ACCEPTED),
        "Reject": partial(review.decide, Status.REJECTED),
        "Note…": review.ask_for_note,
        "Delete": review.delete,
    }
    return menu_of(entries, parent)


def trace_menu(trace: Trace, view: Viewport, display: DisplayCommands, parent: QWidget) -> QMenu:
    entries: dict[str, Callable[[], object]] = {
        f"Hide {trace.name}": partial(display.hide_trace, trace.name)
    }
    for channel in trace.own_channels:
        if not channel.estimated:
            verdict = f"Mark {channel.name} as {'good' if channel.bad else 'bad'}"
            entries[verdict] = partial(display.set_bad, channel.name, not channel.bad)
    entries["Show the hidden channels"] = display.show_hidden
    menu = menu_of(entries, parent)
    if trace.active.type is not ChannelType.OTHER:
        menu.addSeparator()
        for name, (title, values) in CHOICES.items():
            add_choices(
                menu.addMenu(title),
                {"As the others": None} | {choice_in_words(name, v): v for v in values},
                view.own_settings.get(trace.name, {}).get(name),
                partial(view.set_own, trace.name, name),
            )
    return menu


def menu_of(entries: Mapping[str, Callable[[], object]], parent: QWidget) -> QMenu:
    menu = _PageMenu(parent)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    for text, command in entries.items():
        menu.addAction(text).triggered.connect(lambda _=False, run=command: run())
    return menu
