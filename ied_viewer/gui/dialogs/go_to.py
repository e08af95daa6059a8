"""Going to a typed time."""

from PySide6.QtWidgets import QDialog, QLineEdit, QWidget

from ied_viewer.errors import IedViewerError
from ied_viewer.gui.messages import plain_label
from ied_viewer.gui.viewport import Viewport
from ied_viewer.gui.widgets import fill_dialog
from ied_viewer.recording.clock import format_time
from ied_viewer.recording.typed_time import EXAMPLES, typed_time


class GoToDialog(QDialog):
    def __init__(self, view: Viewport, parent: QWidget) -> None:
        super().__init__(parent)
        self._view = view
        self.time = QLineEdit(format_time(view.recording.start, view.start))
        self.time.selectAll()
        self.problem = plain_label(wrap=True)
        fill_dialog(self, "Go to", plain_label(f"Such as {EXAMPLES}"), self.time, self.problem)

    def accept(self) -> None:
        try:
            time = typed_time(self.time.text(), self._view.recording, self._view.start)
        except IedViewerError as error:
            self.problem.setText(str(error))
            self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))
            return
        self._view.centre_on(time)
        self._view.set_cursor(time)
        super().accept()
