"""ANT Neuro CNT: compressed samples, which the maker's library reads through `antio`."""

import threading
from pathlib import Path

import numpy as np
from antio.libeep import InputCNT, pyeep

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.recording.contents import Contents
from ied_viewer.recording.formats.companions import companion
from ied_viewer.recording.formats.fields import checked_rate, fields_at
from ied_viewer.recording.inputs import Input
from ied_viewer.recording.recording import Extent, Note, Span
from ied_viewer.recording.text import choose_code_page, decode_text
from ied_viewer.recording.timeline import UNTIMED_PAUSE
from ied_viewer.recording.units import stored_voltage

_library = threading.RLock()  # its table of open files is shared
_VALUES_AT_A_TIME = 200_000
_UTC = "The file gives its start in UTC, so the clock times are not local."


def read(path: Path, encoding: str | None) -> Contents:
    size = path.stat().st_size
    with path.open("rb") as file:
        (stated,) = fields_at(file, 4, "<Q" if file.read(4) == b"RF64" else "<I")
    if stated > size:  # its index is at the end, and the library would crash without it
        raise ValueError("it is truncated")
    with _library:
        cnt = InputCNT(pyeep.read(str(path)))
        rate, samples = checked_rate(cnt.get_sample_frequency()), cnt.get_sample_count()
        channels = [
            [text.encode("latin-1") for text in cnt.get_channel(n, encoding="latin-1")[:2]]
            for n in range(cnt.get_channel_count())
        ]
        triggers = [cnt.get_trigger(n) for n in range(cnt.get_trigger_count())]
        start = cnt.get_start_time_and_fraction()
        del cnt

    def read_rows(rows: list[int], first: int, last: int) -> Floats:
        if path.stat().st_size < size:
            raise EOFError
        data = np.empty((len(rows), last - first), np.float32)
        step = _VALUES_AT_A_TIME // len(channels)
        with _library:
            opened = InputCNT(pyeep.read(str(path)))
            for done in range(0, last - first, step):
                # Its faster calls, which give an array or a buffer, never free them.
                values = opened.get_samples(first + done, min(first + done + step, last))
                data[:, done : done + step] = np.reshape(values, (-1, len(channels))).T[rows]
            del opened
        return data

    page = choose_code_page([label for label, _ in channels], encoding)
    segments = companion(path, ".seg")
    return Contents(
        inputs=[
            Input(page.decode(label), rate, stored_voltage(unit) or decode_text(unit))
            for label, unit in channels
        ],
        read=read_rows,
        spans=(Span(0.0, samples / rate, 0.0),),
        files=[companion(path, ".evt"), companion(path, ".trg"), segments],
        identity=Extent(path),
        start=start and start.replace(tzinfo=None),
        notes=[
            Note(sample / rate, length / rate, "/".join(filter(None, (code, condition, text))))
            for code, sample, length, condition, text, _ in triggers
        ],
        warnings=[*page.warnings, *[_UTC] * bool(start), *[UNTIMED_PAUSE] * bool(segments)],
    )
