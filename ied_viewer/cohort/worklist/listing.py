"""A folder's recordings, read by one thread while another shows them."""

import re
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

from ied_viewer.cohort.inputs import search
from ied_viewer.cohort.worklist.entry import Entry, Tally, Viewer, read_entry
from ied_viewer.cohort.worklist.studies import Study, studies_of
from ied_viewer.progress import SILENT, Progress
from ied_viewer.review.database import REVIEW_SUFFIX

_PUBLISHING_SECONDS = 0.3


class Worklist:
    """`studies` is replaced whole, never changed. All of it lives in memory alone."""

    def __init__(self, folder: Path, viewer: Viewer) -> None:
        self.folder = folder.resolve()
        self.viewer = viewer
        self.studies: list[Study] = []
        self._entries: dict[Path, Entry] = {}
        self._changes: Counter[Path] = Counter()
        self._read_for: dict[Entry, tuple[Viewer, int]] = {}
        self._stamps: dict[Path, object] = {}

    @property
    def recordings(self) -> list[Entry]:
        """In the order of work: without copies, and without what cannot be read."""
        return [part for study in self.studies for part in study.parts if not part.problem]

    def tally_of(self, entry: Entry) -> Tally | None:
        """None while it is out of date, or counted for another reviewer."""
        return entry.tally if self._is_current(entry) else None

    def outdate(self, path: Path) -> None:
        """Its review may have changed."""
        self._changes[path] += 1

    def read(self, progress: Progress = SILENT) -> None:
        """Search the folder, and read what is new or has changed."""
        found, closed = search([self.folder])
        entries = {path: self._entries.get(path) or Entry(path) for path in found}
        entries |= {place: Entry(place, cause) for place, cause in closed.items()}
        self._entries = {path: entries[path] for path in sorted(entries, key=_in_natural_order)}
        self._publish()
        paths = [path for path in self._entries if path not in closed]
        changed = {p for p in paths if entries[p].problem or _stamp(p) != self._stamps.get(p)}
        self._read([p for p in paths if p in changed or not self._is_current(entries[p])], progress)

    def recount(self, progress: Progress = SILENT) -> None:
        """Read only what is known to be out of date."""
        entries = self._entries.values()
        self._read([e.path for e in entries if e.tally and not self._is_current(e)], progress)

    def _read(self, paths: list[Path], progress: Progress) -> None:
        due = time.monotonic() + _PUBLISHING_SECONDS
        for done, path in enumerate(paths):
            progress(done / len(paths))
            if (began := time.monotonic()) > due:
                self._publish()  # which takes longer in a large folder, and so is done less often
                due = time.monotonic() + max(_PUBLISHING_SECONDS, 5 * (time.monotonic() - began))
            self._stamps[path], viewer, changes = _stamp(path), self.viewer, self._changes[path]
            self._entries[path] = entry = read_entry(path, viewer)
            self._read_for[entry] = viewer, changes
        self._publish()

    def _publish(self) -> None:
        entries = list(self._entries.values())
        self.studies = studies_of(entries)
        self._read_for = {e: self._read_for[e] for e in entries if e in self._read_for}

    def _is_current(self, entry: Entry) -> bool:
        return self._read_for.get(entry) == (self.viewer, self._changes[entry.path])


def _stamp(recording: Path) -> object:
    """Differs once the recording, or the review beside it, has been written to."""
    states = []
    with suppress(OSError):
        for path in (recording, recording.with_name(recording.name + REVIEW_SUFFIX)):
            states.append(((stat := path.stat()).st_size, stat.st_mtime_ns))
    return states


def _in_natural_order(path: Path) -> list[str]:
    """`hour2` comes before `hour10`."""
    return [re.sub(r"\d+", lambda n: n[0].zfill(20), part.casefold()) for part in path.parts]
