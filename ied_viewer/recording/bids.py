"""What a BIDS `channels.tsv` says of a recording's channels."""

import codecs
import csv
import re
from pathlib import Path
from typing import NamedTuple

from ied_viewer.recording.channel import ChannelType
from ied_viewer.recording.text import decode_text

_ENDING = "channels.tsv"
_LEVELS = 4  # the kind of data, the session, the subject and the root
_SENSORS = (
    "EOG HEOG VEOG EMG RESP GSR TEMP PPG TRIG MISC REF AUDIO PD EYEGAZE PUPIL SYSCLOCK "
    "ADC DAC OTHER"
)
_TYPES = {
    "EEG": ChannelType.SCALP,
    **dict.fromkeys(("ECOG", "SEEG", "DBS"), ChannelType.INTRACRANIAL),
    **dict.fromkeys(("ECG", "EKG"), ChannelType.ECG),
    **dict.fromkeys(_SENSORS.split(), ChannelType.OTHER),
}


class Entry(NamedTuple):
    """A type that BIDS does not have says nothing."""

    type: ChannelType | None
    bad: bool


def find_channels_table(recording: Path) -> Path | None:
    """The nearest that applies, by the inheritance principle: its entities are all the file's."""
    *entities, kind = recording.name.partition(".")[0].split("_")
    if not entities or kind.lower() not in ("eeg", "ieeg"):
        return None
    folders = list(recording.parents[:_LEVELS])
    roots = [f for f in folders if (f / "dataset_description.json").exists()]
    for folder in folders[: folders.index(roots[0]) + 1 if roots else 1]:
        tables = [
            table
            for table in folder.glob("*[cC][hH][aA][nN][nN][eE][lL][sS].[tT][sS][vV]")
            if {*table.name.split("_")[:-1]} <= {*entities}
            and table.name.split("_")[-1].lower() == _ENDING
        ]
        if tables:
            return max(sorted(tables), key=lambda table: table.name.count("_"))
    return None


def read_channels_table(path: Path) -> dict[str, Entry]:
    """By name. Raises `ValueError` with the cause."""
    stored = path.read_bytes()
    wide = stored.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = stored.decode("utf-16") if wide else decode_text(stored)
    lines = [line for line in text.lstrip("\ufeff").splitlines() if line.strip(" \t,;\x1a")]
    separator = re.search(r"[\t,;]", lines[0]) if lines else None
    try:
        header, *rows = list(csv.reader(lines, delimiter=separator[0] if separator else "\t")) or [
            []
        ]
    except csv.Error as error:
        raise ValueError("it is not a table") from error
    columns = [title.strip().lower() for title in header]
    if not {"name", "type"} <= {*columns}:
        raise ValueError("its first row has no columns called name and type")
    cells = [dict(zip(columns, map(str.strip, row), strict=False)) for row in rows]
    return {
        row.get("name", ""): Entry(
            _TYPES.get(row.get("type", "").upper()),
            row.get("status", "").lower() == "bad",
        )
        for row in cells
    }
