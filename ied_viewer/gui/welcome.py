"""The empty window: Open, the demo, and recent files."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QLabel, QListWidget, QListWidgetItem, QWidget

from ied_viewer.files import resource_path
from ied_viewer.gui.messages import plain_label, plain_tip
from ied_viewer.gui.widgets import button, column, emphasised, fill, row
from ied_viewer.recording.opening import FORMATS

DISCLAIMER = "A research tool, not a medical device."


class Welcome(QWidget):
    def __init__(
        self,
        ask_to_open: Callable[[], None],
        ask_to_open_folder: Callable[[], None],
        open_demo: Callable[[], None],
        open_file: Callable[[Path], None],
    ) -> None:
        super().__init__()
        self._open_file = open_file
        self._paths: list[Path] = []
        icon = QLabel()
        icon.setPixmap(QIcon(str(resource_path("icon.png"))).pixmap(64))
        title = plain_label("IED Viewer")
        title.setFont(emphasised(title.font(), scale=2.2))
        self.open = button("Open a recording…", ask_to_open)
        self.open_folder = button("Open a folder…", ask_to_open_folder)
        self.demo = button("Try the demo (simulated EEG)", open_demo)
        for choice in (self.open, self.open_folder, self.demo):
            choice.setMinimumHeight(40)
        self._recent_title, self.recent = plain_label("Recent"), QListWidget()
        self.recent.setMaximumHeight(220)
        self.recent.itemClicked.connect(self._open_recent)
        self.recent.itemActivated.connect(self._open_recent)
        hint = plain_label(f"Or drop a file or a folder here. {FORMATS} open.", wrap=True)
        content = column(
            None,
            row(icon, title, None),
            plain_label(f"Find and review epileptiform discharges. {DISCLAIMER}"),
            row(self.open, self.open_folder, self.demo),
            hint,
            self._recent_title,
            self.recent,
            None,
        )
        content.setSpacing(14)
        fill(self, row(None, (content, 1), None))

    def show_recent(self, names: list[str]) -> None:
        self._paths = [Path(name) for name in names]
        self.recent.clear()
        for path in self._paths:
            item = QListWidgetItem(f"{path.name}    in {path.parent.name}", self.recent)
            item.setToolTip(plain_tip(str(path)))
        for widget in (self._recent_title, self.recent):
            widget.setVisible(bool(names))

    def _open_recent(self, item: QListWidgetItem | None) -> None:
        # A double click reports twice, and the first has replaced the list.
        if item and self.isVisible():
            self._open_file(self._paths[self.recent.row(item)])
