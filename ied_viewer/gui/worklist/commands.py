"""Going between the worklist and its recordings."""

from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from ied_viewer.errors import IedViewerError
from ied_viewer.gui.session import Session
from ied_viewer.gui.worklist.model import WorklistModel
from ied_viewer.gui.worklist.page import WorklistPage

if TYPE_CHECKING:
    from ied_viewer.gui.window import MainWindow


class WorklistCommands:
    def __init__(self, folder: Path, window: "MainWindow") -> None:
        self._window = window
        self.model = WorklistModel(folder, window.settings, window)
        self.page = WorklistPage(self.model, self._open, window.close_folder)
        self._last: Path | None = None
        self._waiting: Session | None = None
        self.model.detected.connect(self._show_detection)
        self.model.progressed.connect(self._watch_detection)

    @property
    def position(self) -> str:
        """Such as "3 of 24", if the open recording is on the list."""
        paths, path = self._paths(), self._open_path()
        return f"{paths.index(path) + 1} of {len(paths)}" if path in paths else ""

    def toggle(self) -> None:
        if self.page.isVisible():
            self._show_recording()
        else:
            self.show()

    def show(self) -> None:
        if session := self._session():
            session.sync()  # the threshold decides the counts
        self.note_recording()
        self._window.show_page(self.page)
        if self._last:
            self.page.tree.select((self._last, False))

    def step(self, direction: int) -> None:
        """On the list, a selected recording that is yet to be seen comes first."""
        studies, origin = self.model.worklist.studies, self._last
        if self.page.isVisible() and (row := self.page.tree.current):
            origin = row.path
        onward = [e.path for study in studies for e in (*study.parts, *study.copies)][::direction]
        if origin in onward:
            onward = onward[onward.index(origin) + (origin == self._last) :]
        if path := next(filter({*self._paths()}.__contains__, onward), None):
            self._open(path)
        elif session := self._session():
            end = "last" if direction > 0 else "first"
            session.said.emit(f"This is the {end} recording of the list.")

    def detect_all(self) -> None:
        self.model.detect_all()
        if session := self._session():
            session.said.emit("Detecting in the background. Ctrl+B shows how far it is.")

    def is_of(self, folder: Path) -> bool:
        return folder.resolve() == self.model.worklist.folder

    def note_recording(self) -> bool:
        """The open one's counts may have changed. False if it is not in the folder."""
        if not ((path := self._open_path()) and path.is_relative_to(self.model.worklist.folder)):
            return False
        self._last = path
        self.model.worklist.outdate(path)
        return True

    def require_idle(self) -> None:
        if self.model.detecting:
            raise IedViewerError(
                "Detection is still going on in the open folder. "
                "Wait for it, or cancel it in the worklist."
            )

    def shut_down(self) -> None:
        self.model.close()
        self.model.deleteLater()
        self.page.deleteLater()

    def _open(self, path: Path) -> None:
        session = self._session()
        if session and path == self._open_path():
            self._show_recording()
        elif session and session.task.running:  # one key must not cost an export or a detection
            self._show_recording()
            session.announced.emit(f"{session.task.title} is still going on. Wait, or cancel it.")
        else:
            self._last = path  # so that F3 gets past a file that fails
            self._window.open_file(path)
            if (outcome := self.model.outcomes.get(path)) and outcome.state == "done":
                self._announce(path)

    def _show_recording(self) -> None:
        self._window.show_page(self._window.workspace or self.page)

    def _watch_detection(self) -> None:
        """The open recording goes first, and its reader must not take it for a clean one."""
        detecting, session, path = self.model.detecting, self._session(), self._open_path()
        if session and detecting and path and detecting.holds(path):
            if session is not self._waiting:
                self._waiting = session
                detecting.prefer(path)
                session.announced.emit("This recording is being detected. Its marks will appear.")
        elif self._waiting:
            if session is self._waiting:
                session.news_outdated.emit()
            self._waiting = None

    def _show_detection(self, path: Path) -> None:
        self._watch_detection()
        if not (session := self._session()):
            return
        if path == self._open_path():
            session.sync()
            if path in self.model.outcomes:
                self._announce(path)
            else:
                session.said.emit("This recording is detected. Space goes to the next mark.")
        elif not self.model.detecting:
            session.said.emit(self.model.news)

    def _announce(self, path: Path) -> None:
        if (session := self._session()) and path == self._open_path():
            session.announced.emit(" ".join(self.model.outcomes[path].messages))

    def _paths(self) -> list[Path]:
        return [entry.path for entry in self.model.worklist.recordings]

    def _session(self) -> Session | None:
        return self._window.workspace.session if self._window.workspace else None

    def _open_path(self) -> Path | None:
        """As the worklist spells it."""
        if not (session := self._session()):
            return None
        return _resolved(session.case.original.files[0])


@lru_cache(maxsize=1)
def _resolved(file: Path) -> Path:
    """It is asked ten times a second, and may lie on a slow share."""
    return file.parent.resolve() / file.name
