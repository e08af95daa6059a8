"""The real EEG that scalp scenes are made from."""

import csv
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.algorithms.electrodes import TEN_TWENTY
from ied_viewer.algorithms.filters import Band
from ied_viewer.detectors.auto.training.chance import RATE
from ied_viewer.detectors.auto.training.scalp.cortex import Cortex
from ied_viewer.detectors.auto.training.scalp.periodic import TimedClip, time_discharges
from ied_viewer.recording.opening import open_recording
from ied_viewer.recording.windows import Reader

# child00 has bursts of 3 Hz generalised spike-wave (at 2 s and 99 s), which are no background.
# In the others an artefact or a rhythm outweighs the discharges, so their timing goes wrong.
UNFIT = ("child00", "sparcnet03", "sparcnet07", "vecams22", "vecams37")


@dataclass(frozen=True)
class Corpus:
    """Scalp EEG is the 10-20 electrodes × samples at `RATE`. Any part may be empty.

    `healthy` and `abnormal` hold no discharges, and `periodic` is full of them.
    """

    healthy: Sequence[Floats] = ()
    abnormal: Sequence[Floats] = ()
    periodic: Sequence[TimedClip] = ()
    cortex: Sequence[Cortex] = ()

    def __add__(self, other: "Corpus") -> "Corpus":
        """With the other's scalp EEG too."""
        return Corpus(
            [*self.healthy, *other.healthy],
            [*self.abnormal, *other.abnormal],
            [*self.periodic, *other.periodic],
            self.cortex,
        )


def load_scalp(path: Path) -> Floats:
    recording = open_recording(path)
    data = Reader(recording, TEN_TWENTY, Band(0.4), RATE).read(0, recording.duration).data
    centred: Floats = data - data.mean(axis=0)
    return centred


def clips_of_class(folder: Path, wanted: str) -> list[Path]:
    """By the `class` column of the folder's labels.csv."""
    with (folder / "labels.csv").open(encoding="utf-8", newline="") as file:
        paths = [folder / row["file"] for row in csv.DictReader(file) if row["class"] == wanted]
    return [path for path in paths if path.stem not in UNFIT]


def load_corpus(
    healthy: Sequence[Path],
    abnormal: Sequence[Path],
    periodic: Sequence[Path],
    cortex: Sequence[Cortex],
) -> Corpus:
    return Corpus(
        [load_scalp(path) for path in healthy],
        [load_scalp(path) for path in abnormal],
        [time_discharges(load_scalp(path)) for path in periodic],
        cortex,
    )
