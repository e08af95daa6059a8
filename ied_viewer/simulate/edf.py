"""Writing a simulation as EDF+C, a few records at a time."""

from collections.abc import Iterable
from datetime import datetime
from pathlib import Path

import numpy as np

from ied_viewer.files import atomic_write
from ied_viewer.progress import SILENT, Progress
from ied_viewer.simulate.simulation import Simulation

START = datetime(2024, 1, 15, 21, 0, 0)
_STEPS_PER_MICROVOLT = 10
_DIGITAL_MAX = 32767
_NOTE_BYTES = 128
_RECORDS_AT_ONCE = 30


def write_edf(simulation: Simulation, path: Path, progress: Progress = SILENT) -> None:
    """Records last a second, and samples have steps of 0.1 µV."""
    records, channels = round(simulation.duration), len(simulation.labels)
    notes: dict[int, str] = {}
    for onset, text in simulation.notes:
        notes[int(onset)] = notes.get(int(onset), "") + f"+{onset:.3f}\x14{text}\x14\0"
    with atomic_write(Path(path)) as temporary, temporary.open("wb") as file:
        file.write(_header(simulation))
        for first in range(0, records, _RECORDS_AT_ONCE):
            progress(first / records)
            steps = np.rint(simulation.read(first, first + _RECORDS_AT_ONCE) * _STEPS_PER_MICROVOLT)
            digital = steps.clip(-_DIGITAL_MAX, _DIGITAL_MAX).astype("<i2")
            by_record = digital.reshape(channels, -1, round(simulation.rate)).swapaxes(0, 1)
            for second, record in enumerate(by_record, start=first):
                annotations = f"+{second}\x14\x14\0{notes.get(second, '')}"
                file.write(record.tobytes() + annotations.encode().ljust(_NOTE_BYTES, b"\0"))
    progress(1.0)


def _header(simulation: Simulation) -> bytes:
    count = len(simulation.labels)
    limit = _DIGITAL_MAX / _STEPS_PER_MICROVOLT

    def fields(width: int, values: Iterable[object]) -> str:
        return "".join(str(value).ljust(width) for value in values)

    def per_signal(width: int, signal: object, notes: object) -> str:
        return fields(width, [*[signal] * count, notes])

    return "".join(
        [
            fields(8, [0]),
            fields(80, ["X X X Simulated", f"Startdate {START:%d}-JAN-{START:%Y} X X IED_Viewer"]),
            fields(8, [f"{START:%d.%m.%y}", f"{START:%H.%M.%S}", 256 * (count + 2)]),
            fields(44, ["EDF+C"]),
            fields(8, [round(simulation.duration), 1]),
            fields(4, [count + 1]),
            fields(16, [*simulation.labels, "EDF Annotations"]),
            per_signal(80, "", ""),
            per_signal(8, "uV", ""),
            per_signal(8, -limit, -1),
            per_signal(8, limit, 1),
            per_signal(8, -_DIGITAL_MAX, -32768),
            per_signal(8, _DIGITAL_MAX, 32767),
            per_signal(80, "", ""),
            per_signal(8, round(simulation.rate), _NOTE_BYTES // 2),
            per_signal(32, "", ""),
        ]
    ).encode("ascii")
