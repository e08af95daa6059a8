"""How the first release named and identified recordings. Its reviews depend on it: do not improve.

That release also joined the parts of every format but EDF, without their gaps.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from ied_viewer.algorithms.electrodes import POSITIONS
from ied_viewer.recording.channel import channel_key

_SITES = {site.upper(): site for site in POSITIONS}
_PREFIX = re.compile(r"(EEG|POL|SEEG|ECOG|IEEG|DBS)(?:[\s_:-]+|(?=[A-Z]{1,2}[\dZ]))(?=\S)", re.I)
_REFERENCE = re.compile(r"(?<=\S)\s*[-_: ]\s*(REF\d?|LE|RE|AR|AVG?|AVE|CAR|G2|ORG|GND)$", re.I)


def first_names(labels: Sequence[str]) -> list[str]:
    """Sites are spelt as sites whatever their type, which changes no `channel_key` that matters."""
    trimmed = [_trim(label) for label in labels]
    sites = [_sites(name) for name in trimmed]
    references = [pair[1] for pair in sites if len(pair) == 2]
    shared = len(references) >= 4 and len(set(references)) == 1
    names: list[str] = []
    taken: set[str] = set()
    for position, (name, found) in enumerate(zip(trimmed, sites, strict=True), start=1):
        base = "-".join(found[:1] if shared else found) or name or f"Channel {position}"
        candidate, repeat = base, 1
        while channel_key(candidate) in taken:
            repeat += 1
            candidate = f"{base} ({repeat})"
        taken.add(channel_key(candidate))
        names.append(candidate)
    return names


def numbered_by_mne(labels: Sequence[str]) -> list[str]:
    """A repeated label gets -0, -1 and so on."""
    return [
        f"{label}-{labels[:row].count(label)}" if labels.count(label) > 1 else label
        for row, label in enumerate(labels)
    ]


def first_decoding(stored: bytes) -> str:
    """Of an EDF label: UTF-8, else GBK where its high bytes pair up, else Windows Latin."""
    runs = re.findall(rb"[\x80-\xff]+", stored)
    inside_word = re.search(
        rb"[A-Za-z][\xc0-\xff]{2}[a-z]|[a-z][\xdf-\xff]{2}(?![\x80-\xff])", stored
    )
    paired = sum(len(run) // 2 * 2 for run in runs) > 2 * sum(len(run) % 2 for run in runs)
    chinese = paired and not (inside_word and max(map(len, runs)) <= 2)
    for codec in ("utf-8", "gbk", "cp1252") if chinese else ("utf-8", "cp1252"):
        with suppress(UnicodeDecodeError):
            return stored.decode(codec)
    return stored.decode("latin-1")


def first_companions(path: Path) -> list[Path]:
    """Those that competed with the samples to be the largest file, and so the fingerprinted one."""
    return [
        file
        for suffix in (".vmrk", ".21e", ".pnt", ".log")
        for file in (path.with_suffix(suffix), path.with_suffix(suffix.upper()))
        if file.exists()
    ]


def _trim(label: str) -> str:
    name = " ".join(label.replace("\0", " ").split()).rstrip(".")
    if (prefix := _PREFIX.match(name)) and not name[prefix.end() :].isdigit():
        name = name[prefix.end() :]
    return re.sub(r"^E[CK]G (?=E[CK]G)", "", _REFERENCE.sub("", name), flags=re.I)


def _sites(name: str) -> list[str]:
    sites = [_SITES.get(part.rstrip("."), "") for part in re.split(r"\s*[-:/]\s*", name.upper())]
    return sites if len(sites) <= 2 and all(sites) else []
