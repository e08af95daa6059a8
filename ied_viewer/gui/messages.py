"""Telling the user what happened. All text is plain, since notes and names can hold markup."""

import html
import traceback
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Protocol, runtime_checkable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLabel, QMessageBox, QWidget

from ied_viewer.errors import IedViewerError
from ied_viewer.files import user_folder


@runtime_checkable
class _Discreet(Protocol):
    def discreet(self, text: str) -> str: ...


def plain_label(text: str = "", *, wrap: bool = False) -> QLabel:
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(wrap)
    return label


def plain_tip(text: str) -> str:
    """Tooltips have no plain mode."""
    return f"<p style='white-space:pre-wrap'>{html.escape(text)}</p>"


def discreet(widget: QWidget | None, text: str) -> str:
    """The text as the window that holds this widget may show it."""
    if isinstance(widget, _Discreet):
        return widget.discreet(text)
    return discreet(widget.parentWidget(), text) if widget else text


def message_box(parent: QWidget | None, text: str) -> QMessageBox:
    box = QMessageBox(QMessageBox.Icon.Warning, "IED Viewer", discreet(parent, text), parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return box


def show_error(error: BaseException, parent: QWidget | None = None) -> None:
    if isinstance(error, IedViewerError):
        text = str(error)
    else:
        text = (
            f"Something unexpected went wrong ({type(error).__name__}: {error}).\n\n"
            f"Your decisions are saved. The details, without patient data, are in {_log(error)}."
        )
    windows = QApplication.topLevelWidgets()
    owner = parent or next((w for w in windows if w.isVisible() and not w.parent()), None)
    shown = (w.text() for w in windows if isinstance(w, QMessageBox) and w.isVisible())
    # An error while painting would otherwise open a box on every repaint.
    if discreet(owner, text) not in shown:
        message_box(owner, text).open()


def _log(error: BaseException) -> Path:
    """Only types and places in the code: messages and folder names can hold a patient's name."""
    lines = [f"{datetime.now():%Y-%m-%d %H:%M:%S}"]
    cause: BaseException | None = error
    while cause is not None and len(lines) < 500:
        lines.append(type(cause).__qualname__)
        lines += [
            f"  {'/'.join(Path(frame.filename).parts[-2:])}:{frame.lineno} in {frame.name}"
            for frame in traceback.extract_tb(cause.__traceback__)
        ]
        cause = cause.__cause__ or cause.__context__
    path = user_folder() / "errors.log"
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("a", encoding="utf-8") as log:
            log.write("\n".join(lines) + "\n\n")
    return path
