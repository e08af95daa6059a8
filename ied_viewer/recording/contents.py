"""What a format's module finds in a file, and the recording that is made of it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.errors import IedViewerError
from ied_viewer.recording.caps import Cap
from ied_viewer.recording.inputs import Input, channels_of
from ied_viewer.recording.limits import check_limits
from ied_viewer.recording.recording import Extent, FirstReading, Note, Recording, Span

# Rows × samples, in the inputs' units, from the rows of one rate and the first and last sample.
ReadRows = Callable[[list[int], int, int], Floats]


@dataclass(frozen=True, kw_only=True)
class Contents:
    """`cap` holds the file's own positions by label. The rest is as in `Recording`."""

    inputs: Sequence[Input]
    read: ReadRows
    spans: tuple[Span, ...]
    files: Sequence[Path | None]
    identity: Extent | None = None
    start: datetime | None = None
    notes: Sequence[Note] = ()
    warnings: Sequence[str] = ()
    cap: Cap | None = None
    first_reading: FirstReading = FirstReading()  # noqa: RUF009 (it is immutable)


def lost_file(path: Path | None) -> IedViewerError:
    return IedViewerError(
        f"Cannot read {path or 'the recording'} any more: it was moved, shortened or "
        "disconnected. Put it back, or open it from its new place."
    )


class _RowSource:
    def __init__(self, read: ReadRows, names: Sequence[str], path: Path | None) -> None:
        self._read, self._path = read, path
        self._rows = {name: row for row, name in enumerate(names)}

    def read(self, names: Sequence[str], first: int, last: int) -> Floats:
        rows = [self._rows[name] for name in names]
        try:
            with np.errstate(over="ignore", invalid="ignore"):
                data = np.array(self._read(rows, first, last), np.float32, order="C")
        except (OSError, EOFError, RuntimeError, ValueError) as error:
            raise lost_file(self._path) from error
        except SystemError as error:  # how a compiled reader fails
            raise IedViewerError(
                f"The samples in {self._path} are damaged. Copy or export the recording again."
            ) from error
        if data.shape != (len(rows), last - first):
            raise lost_file(self._path)
        return np.nan_to_num(data, copy=False, posinf=0, neginf=0)


def recording_of(contents: Contents, path: Path | None) -> Recording:
    name = path.name if path else "The recording"
    if not (contents.inputs and contents.spans[-1].stop > 0):
        raise IedViewerError(f"{name} has a header but no data. Export the recording again.")
    check_limits(
        name,
        channels=len(contents.inputs),
        seconds=contents.spans[-1].stop,
        rate=max(stored.rate for stored in contents.inputs),
    )
    channels, warnings = channels_of(contents.inputs, path, cap=contents.cap)
    return Recording(
        source=_RowSource(contents.read, [channel.name for channel in channels], path),
        channels=channels,
        spans=contents.spans,
        path=path,
        files=tuple(dict.fromkeys(filter(None, [path, *contents.files]))),
        start=contents.start,
        annotations=tuple(sorted(contents.notes, key=lambda note: note.onset)),
        warnings=tuple(dict.fromkeys([*contents.warnings, *warnings])),
        identity=contents.identity,
        first_reading=contents.first_reading,
    )
