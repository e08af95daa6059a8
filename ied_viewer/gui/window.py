"""The main window: what is open in it, and which commands that allows."""

from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, Qt, QTimer
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QApplication, QMainWindow, QStackedWidget, QWidget

from ied_viewer.case import open_case
from ied_viewer.cohort.inputs import is_cohort
from ied_viewer.demo import demo_recording
from ied_viewer.errors import IedViewerError
from ied_viewer.files import resource_path
from ied_viewer.gui.commands.files import MARK_SUFFIXES
from ied_viewer.gui.dialogs.channels import ask_about_guess
from ied_viewer.gui.dialogs.encoding import ask_for_codec
from ied_viewer.gui.dialogs.files import ask_for_folder, ask_to_read
from ied_viewer.gui.dialogs.foreign_review import ask_about_foreign_review
from ied_viewer.gui.dialogs.help import HelpDialog
from ied_viewer.gui.disclosure import without_file_names
from ied_viewer.gui.held_key import HeldKey
from ied_viewer.gui.messages import message_box, plain_label, show_error
from ied_viewer.gui.shortcuts import Command
from ied_viewer.gui.theme import apply_theme
from ied_viewer.gui.welcome import DISCLAIMER, Welcome
from ied_viewer.gui.window_menus import RecentMenu, add_menus, place_patient
from ied_viewer.gui.workspace import Workspace
from ied_viewer.recording.opening import RECORDING_SUFFIXES, main_file
from ied_viewer.recording.recording import Alert
from ied_viewer.review.location import ForeignReview
from ied_viewer.settings import Settings

if TYPE_CHECKING:
    from ied_viewer.gui.worklist.commands import WorklistCommands

_LEAST_WIDTH = 1170  # of the toolbar and the scores
_PATTERNS = " ".join(f"*{suffix} *{suffix.upper()}" for suffix in RECORDING_SUFFIXES)
# A file dialog cannot choose the folder that is an MFF or MEF3 recording, only a file inside it.
_PATTERNS += " signal1.bin *.tmet"


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.settings = Settings.load()
        self.workspace: Workspace | None = None
        self.worklist: WorklistCommands | None = None
        self._held_key = HeldKey(self)
        self._asked_for: set[Path] = set()
        self.commands: dict[Command, QAction] = {}
        self.welcome = Welcome(
            self.ask_to_open, self.ask_to_open_folder, self.open_demo, self.open_file
        )
        self._pages = QStackedWidget()
        self._pages.addWidget(self.welcome)
        self.patient = plain_label()
        self._recent_menu = RecentMenu(self, self.open_file)
        apply_theme(self.settings.theme)
        self.setCentralWidget(self._pages)
        self.setWindowIcon(QIcon(str(resource_path("icon.png"))))
        self.setMinimumWidth(_LEAST_WIDTH)
        self.setAcceptDrops(True)
        self.commands |= add_menus(self, self._recent_menu, self._perform)
        place_patient(self, self.patient)
        if not self.restoreGeometry(QByteArray.fromHex(self.settings.geometry.encode())):
            self.resize(self.screen().availableSize().boundedTo(self.screen().size() * 0.95))
        self._show_state()
        if problem := Settings.problem():
            QTimer.singleShot(0, self, lambda: message_box(self, problem).open())

    def ask_to_open(self) -> None:
        kinds = f"EEG recordings ({_PATTERNS});;All files (*)"
        if path := ask_to_read(self, "Open", kinds, self._last_folder()):
            self.open_file(path)

    def ask_to_open_folder(self) -> None:
        if path := ask_for_folder(self, "Open a folder of recordings", self._last_folder()):
            self.open_file(path)

    def open_demo(self) -> None:
        self._guarded(lambda: self.open_file(demo_recording()), slow=True)

    def open_file(self, path: Path) -> None:
        """A folder opens as a worklist, unless it is a recording or part of one."""
        self._asked_for.add(path)
        is_folder = is_cohort(path) and is_cohort(main_file(path))
        self._guarded(partial(self._open_folder if is_folder else self._open, path), slow=True)

    def show_page(self, page: QWidget) -> None:
        if self.workspace and page is not self.workspace:
            self.workspace.pager.stop()
        self._pages.setCurrentWidget(page)
        (self.workspace.traces if self.workspace and page is self.workspace else page).setFocus()
        self._show_state()

    def ask_for_encoding(self) -> None:
        """The review remembers the answer, and the recording is opened again with it."""
        if not self.workspace:
            return
        case = self.workspace.session.case

        def use(codec: str | None) -> None:
            case.review.remember("encoding", codec)
            self._open(case.original.files[0], case.review.path)

        chosen = case.review.store.fact("encoding")
        ask_for_codec(self, chosen, lambda codec: self._guarded(partial(use, codec), slow=True))

    def close_recording(self) -> None:
        self._shut_workspace()
        self.show_page(self.worklist.page if self.worklist else self.welcome)

    def close_folder(self) -> None:
        if worklist := self.worklist:
            self.worklist = None
            self.show_page(self.workspace or self.welcome)
            worklist.shut_down()

    def switch_theme(self) -> None:
        self.settings.prefer(theme="dark" if self.settings.theme == "light" else "light")
        apply_theme(self.settings.theme)
        if self.workspace:
            self.workspace.session.viewport.restyled.emit()

    def switch_patient_details(self) -> None:
        self.settings.prefer(hide_patient=not self.settings.hide_patient)
        if self.workspace:
            self.workspace.session.disclosure.update()
        if self.worklist:
            self.worklist.page.show_rows()
        self._show_state()

    def discreet(self, text: str) -> str:
        """For message boxes, which may also name a file that failed to open."""
        if self.settings.hide_patient:
            text = without_file_names(text, self._asked_for)
        return self.workspace.session.disclosure.message(text) if self.workspace else text

    def show_help(self) -> None:
        HelpDialog(self).show()

    def show_about(self) -> None:
        box = message_box(self, f"IED Viewer {version('ied-viewer')}\n\n{DISCLAIMER}")
        box.setIconPixmap(self.windowIcon().pixmap(64))
        box.open()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.settings.prefer(geometry=bytes(self.saveGeometry().data()).hex())
        self.close_folder()
        self.close_recording()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        path = next(Path(u.toLocalFile()) for u in event.mimeData().urls() if u.isLocalFile())
        if (workspace := self._shown_workspace()) and path.suffix.lower() in MARK_SUFFIXES:
            self._guarded(lambda: workspace.files.import_marks(path))
        else:
            self.open_file(path)

    def _open(self, path: Path, review: Path | None = None, **on_foreign: bool) -> None:
        """The recording on screen stays if the new one cannot be opened."""
        if self.workspace:
            self.workspace.session.sync()
        try:
            case = open_case(
                path, review, reviewer=self.settings.reviewer, encoding=None, **on_foreign
            )
        except ForeignReview as foreign:
            self._ask_about(foreign.path, path)
            return
        self._shut_workspace()
        self.workspace = Workspace(case, self.settings, self.ask_to_open)
        # A night's files would push everything else, and their own folder, off the recent list.
        if not (self.worklist and self.worklist.note_recording()):
            self.settings.add_recent(case.recording.files[0])
        self._pages.addWidget(self.workspace)
        self.show_page(self.workspace)
        self.workspace.panels.restore_layout()
        if alerts := [warning for warning in case.recording.warnings if isinstance(warning, Alert)]:
            message_box(self.workspace, "\n\n".join(alerts)).open()
        else:
            ask_about_guess(self.workspace.session, self.workspace)

    def _open_folder(self, folder: Path) -> None:
        from ied_viewer.gui.worklist.commands import WorklistCommands

        if not (self.worklist and self.worklist.is_of(folder)):
            if self.worklist:
                self.worklist.require_idle()
            self.close_folder()
            self.worklist = WorklistCommands(folder, self)
            self.worklist.model.changed.connect(self._show_title)
            self._pages.addWidget(self.worklist.page)
        self.settings.add_recent(folder.absolute())
        self.worklist.show()

    def _shut_workspace(self) -> None:
        if workspace := self.workspace:
            if self.worklist:
                self.worklist.note_recording()
            self.workspace = None
            workspace.shut_down()
            self._pages.setCurrentWidget(self.welcome)  # or Qt would show the worklist in passing
            self._pages.removeWidget(workspace)
            workspace.deleteLater()

    def _shown_workspace(self) -> Workspace | None:
        """Behind the worklist, a recording takes no command: nobody would see what it did."""
        return self.workspace if self._pages.currentWidget() is self.workspace else None

    def _last_folder(self) -> Path:
        if not self.settings.recent:
            return Path.home()
        return last if is_cohort(last := Path(self.settings.recent[0])) else last.parent

    def _ask_about(self, review: Path, path: Path) -> None:
        leave = partial(self._guarded, partial(self._open, path, leave_foreign=True))
        adopt = partial(self._guarded, partial(self._open, path, review, adopt_foreign=True))
        ask_about_foreign_review(self, review, path, leave=leave, adopt=adopt)

    def _perform(self, command: Command) -> None:
        if self._held_key.is_repeating and not command.repeats:
            return
        group, method = command.target.split(".")
        owners = {"window": self, "worklist": self.worklist}
        owner = owners[group] if group in owners else getattr(self.workspace, group)
        self._guarded(lambda: getattr(owner, method)(*command.arguments))

    def _guarded(self, action: Callable[[], object], *, slow: bool = False) -> None:
        if slow:
            QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
        try:
            action()
        except IedViewerError as error:
            show_error(error, self)
        finally:
            if slow:
                QApplication.restoreOverrideCursor()

    def _show_title(self) -> None:
        parts = ["IED Viewer"]
        if workspace := self._shown_workspace():
            position = self.worklist.position if self.worklist else ""
            parts[:0] = filter(None, [workspace.session.disclosure.file_name, position])
        self.setWindowTitle(" – ".join(parts))

    def _show_state(self) -> None:
        workspace = self._shown_workspace()
        for command, action in self.commands.items():
            always = command.target.startswith("window.") and "encoding" not in command.target
            needed = self.worklist if command.target.startswith("worklist.") else workspace
            action.setEnabled(always or needed is not None)
        self._show_title()
        self.patient.setText(workspace.session.disclosure.patient if workspace else "")
        self.patient.hide()  # the menu bar makes room for it only when it is shown
        self.patient.show()
        recent = [] if self.settings.hide_patient else self.settings.recent
        self.welcome.show_recent(recent)
        self._recent_menu.show_recent(recent)
