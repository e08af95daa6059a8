"""Nihon Kohden: blocks of samples in `.EEG`, names in `.21E`, notes in `.LOG`, a date in `.PNT`."""

import re
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path
from typing import BinaryIO, NamedTuple

from ied_viewer.errors import IedViewerError
from ied_viewer.recording.channel import ChannelType
from ied_viewer.recording.contents import Contents
from ied_viewer.recording.first_release import numbered_by_mne
from ied_viewer.recording.formats.binary import BinarySamples, Column, Run
from ied_viewer.recording.formats.companions import companion, read_sections, settings_in
from ied_viewer.recording.formats.fields import (
    UNKNOWN_START,
    bytes_at,
    checked_rate,
    fields_at,
    full_year,
    moment,
)
from ied_viewer.recording.formats.nihon_kohden_log import place_entry, read_log
from ied_viewer.recording.inputs import Input
from ied_viewer.recording.labels import listed
from ied_viewer.recording.mne_source import first_identity
from ied_viewer.recording.recording import Alert, FirstReading, Note
from ied_viewer.recording.text import choose_code_page
from ied_viewer.recording.timeline import spans_of

_FACTORY_NAMES = [
    *"FP1 FP2 F3 F4 C3 C4 P3 P4 O1 O2 F7 F8 T3 T4 T5 T6 FZ CZ PZ E PG1 PG2 A1 A2 T1 T2".split(),  # noqa: SIM905
    *(f"X{n}" for n in range(1, 12)),
    *(f"NA{n}" for n in range(1, 6)),
    *(f"DC{n:02}" for n in range(1, 33)),
    *("BN1", "BN2", "Mark1", "Mark2"),
    *(f"NA{n}" for n in range(6, 28)),
    *(f"X{11 + n}/BP{n}" for n in range(1, 5)),
    *(f"X{n}" for n in range(16, 166)),
    *("NA28", "Z"),
]
_DC_INPUTS = {*range(42, 74), 76, 77}
_EEG_COLUMN = Column("<u2", 3200 / 32768, 32768)
_DC_COLUMN = Column("<u2", 12002.9 / 32768, 32768)


class _Block(NamedTuple):
    """`codes` number the inputs. Each sample has one more value, for the marker keys."""

    address: int
    samples: int
    rate: float
    codes: tuple[int, ...]
    time: datetime | None

    @property
    def frame(self) -> int:
        return 2 * (len(self.codes) + 1)

    @property
    def end(self) -> int:
        return self.address + self.samples * self.frame


def read(path: Path, encoding: str | None) -> Contents:
    names_file, log, patient = (companion(path, suffix) for suffix in (".21e", ".log", ".pnt"))
    with path.open("rb") as file:
        blocks, warnings = _whole_blocks(path, file)
    codes, rate = blocks[0].codes, blocks[0].rate
    if any((block.codes, block.rate) != (codes, rate) for block in blocks):
        raise ValueError("its channels or its rate change on the way")
    start = blocks[0].time or _date_in(patient) or _date_in(path)
    firsts = [sum(block.samples for block in blocks[:n]) for n in range(len(blocks) + 1)]
    times = [(b.time - start) / timedelta(seconds=1) if b.time and start else None for b in blocks]
    spans, about_gaps = spans_of(zip(firsts, times, strict=False), firsts[-1], rate, 1.0)
    names = _names_in(names_file)
    entries, about_log = read_log(path, log)
    page = choose_code_page(
        [*(names.get(c, b"") for c in codes), *(e.text for e in entries)], encoding
    )
    labels = [page.decode(names.get(code, b"")) or _factory_name(code) for code in codes]
    first_labels = _first_labels(path, names, codes)
    return Contents(
        inputs=[
            Input(
                label,
                rate,
                "mV" if code in _DC_INPUTS else "uV",
                _stated_type(code, label, named=code in names),
                first_label=first,
            )
            for code, label, first in zip(codes, labels, first_labels, strict=True)
        ],
        read=BinarySamples(
            path,
            [*(_DC_COLUMN if code in _DC_INPUTS else _EEG_COLUMN for code in codes), _EEG_COLUMN],
            [Run(block.address, block.samples) for block in blocks],
        ),
        spans=spans,
        files=[names_file, log, patient],
        identity=first_identity(path),
        start=start,
        notes=[Note(place_entry(e, spans, start), 0.0, page.decode(e.text)) for e in entries],
        warnings=[
            *_about_names(path, names_file, [c for c in codes if c not in names], len(codes)),
            *warnings,
            *about_gaps,
            *about_log,
            *page.warnings,
            *([] if start else [UNKNOWN_START]),
        ],
        first_reading=FirstReading(
            joined=True,
            # MNE, which then read these files, gave volts for any label with these letters in it.
            rescaled=frozenset(
                row
                for row, label in enumerate(first_labels)
                if codes[row] in _DC_INPUTS or re.search(r"Mark|DC|NA|Z|\$", label)
            ),
        ),
    )


def _whole_blocks(path: Path, file: BinaryIO) -> tuple[list[_Block], list[str]]:
    """The blocks, checked against the file's size."""
    size = path.stat().st_size
    addresses: list[int] = []
    for index in range(fields_at(file, 0x91, "B")[0]):
        (control,) = fields_at(file, 0x92 + 20 * index, "<I")
        (count,) = fields_at(file, control + 17, "B")
        addresses += [fields_at(file, control + 18 + 20 * n, "<I")[0] for n in range(count)]
    blocks = []
    for address in addresses:
        with suppress(ValueError):  # cut off
            blocks.append(_block_at(file, address))
    if not blocks:
        raise ValueError("it has no block of samples")
    end, stated = max(block.end for block in blocks), sum(block.samples for block in blocks)
    if end > size or len(blocks) < len(addresses):
        blocks = [b._replace(samples=min(b.samples, (size - b.address) // b.frame)) for b in blocks]
        held = sum(block.samples for block in blocks) / blocks[0].rate
        return blocks, [f"The file is truncated: only its first {held:,.1f} s of signal are there."]
    if size - end <= max(0.01 * stated, blocks[0].rate) * blocks[0].frame:
        return blocks, []
    if bytes_at(file, 0, 8) == b"EEG-1200":
        return [_extended_block(path, file, blocks)], []
    return blocks, [
        f"The file is longer than stated: its last {size - end:,} bytes belong to no block, and "
        "are not read. If signal is missing, export the recording as EDF+."
    ]


def _block_at(file: BinaryIO, address: int) -> _Block:
    stamp, rate, tenths, count = fields_at(file, address + 0x14, "<6sHI6xB")
    rate = checked_rate(rate & 0x3FFF)
    codes = tuple(bytes_at(file, address + 0x27, 10 * count)[::10])
    digits = stamp.hex()
    time = None
    if digits.isdigit():
        year, *rest = (int(digits[n : n + 2]) for n in range(0, 12, 2))
        time = moment(full_year(year), *rest)
    return _Block(address + 0x27 + 10 * count, int(tenths * rate // 10), rate, codes, time)


def _extended_block(path: Path, file: BinaryIO, stubs: list[_Block]) -> _Block:
    """An EEG-1200 keeps a stub for older readers, and its samples behind three pointers."""
    with suppress(ValueError):
        (first,) = fields_at(file, 0x3EE, "<I")
        (second,) = fields_at(file, first + 18, "<I")
        (third,) = fields_at(file, second + 20, "<I")
        (count,) = fields_at(file, third + 68, "<H")
        codes = fields_at(file, third + 72, "<" + "H8x" * count)
        block = stubs[0]._replace(address=third + 72 + 10 * count, codes=codes)
        samples, rest = divmod(path.stat().st_size - block.address, block.frame)
        is_whole = samples and not rest and len(set(codes)) == count > 0
        if first and second and third and is_whole and len(stubs) == 1:
            return block._replace(samples=samples)
    raise IedViewerError(
        f"{path.name} is a Nihon Kohden EEG-1200A file in a layout that IED Viewer cannot read. "
        "Export it as EDF+ from Neuro Workbench."
    )


def _date_in(path: Path | None) -> datetime | None:
    if path:
        with suppress(OSError, ValueError), path.open("rb") as file:
            return datetime.strptime(bytes_at(file, 0x40, 14).decode(), "%Y%m%d%H%M%S")
    return None


def _names_in(path: Path | None) -> dict[int, bytes]:
    sections = read_sections(path) if path else {}
    names = settings_in([*sections.get("electrode", []), *sections.get("reference", [])])
    return {int(code): name for code, name in names.items() if code.isdecimal() and name}


def _factory_name(code: int) -> str:
    return _FACTORY_NAMES[code] if code < len(_FACTORY_NAMES) else f"Input {code + 1}"


def _stated_type(code: int, label: str, *, named: bool) -> ChannelType | None:
    is_spare = not named and label.startswith(("NA", "BN"))
    is_other = code in _DC_INPUTS and not re.search("E[CK]G", label, re.I)
    return ChannelType.OTHER if is_other or is_spare else None


def _about_names(path: Path, names_file: Path | None, unnamed: list[int], count: int) -> list[str]:
    if len(unnamed) == count:
        state = f"{names_file.name} names none of the channels" if names_file else ""
        return [
            Alert(
                f"LEFT AND RIGHT MAY BE SWAPPED. {state or f'{path.stem}.21E is missing'}, so the "
                "channel names are a guess: the factory's order, which hospitals change. Put the "
                "recording's own .21E file beside it before you trust a side or a region."
            )
        ]
    if guessed := [_factory_name(code) for code in unnamed if code < _FACTORY_NAMES.index("E")]:
        return [
            Alert(f"The .21E file lacks some channels. These names are a guess: {listed(guessed)}.")
        ]
    return []


def _first_labels(path: Path, names: dict[int, bytes], codes: tuple[int, ...]) -> list[str]:
    """The first release found the names only under an upper-case suffix, in UTF-8 or Latin-1."""
    known = names if path.with_suffix(".21E").exists() else {}
    try:
        decoded = {code: name.decode() for code, name in known.items()}
    except UnicodeDecodeError:
        decoded = {code: name.decode("latin-1") for code, name in known.items()}
    return numbered_by_mne([decoded.get(code) or _factory_name(code) for code in codes])
