"""The files that go with a header, in any letter case, and the text in them."""

import codecs
import os
import re
from contextlib import suppress
from pathlib import Path, PureWindowsPath

from ied_viewer.errors import IedViewerError
from ied_viewer.recording.recording import Alert

_WIDE = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)


def file_named(folder: Path, name: str) -> Path | None:
    if (folder / name).is_file():
        return folder / name
    with suppress(OSError):
        for other in sorted(os.listdir(folder)):  # noqa: PTH208 (a path for each is slow)
            if other.casefold() == name.casefold() and (folder / other).is_file():
                return folder / other
    return None


def companion(path: Path, suffix: str) -> Path | None:
    """The file of the same stem with this suffix."""
    usual = (path.with_suffix(suffix), path.with_suffix(suffix.upper()))
    return next(filter(Path.is_file, usual), None) or file_named(path.parent, path.stem + suffix)


def file_in_header(header: Path, named: str, *suffixes: str) -> tuple[Path | None, list[str]]:
    """The file that a header names, wherever it then was; else that of the header's own stem."""
    name = PureWindowsPath(named).name
    fellows = (companion(header, s) for s in (PureWindowsPath(name).suffix, *suffixes) if s)
    own = next(filter(None, fellows), None)
    if not name:
        return own, []
    stated = header.parent / named
    if found := stated if stated.is_file() else file_named(header.parent, name):
        if own is None or own.samefile(found):
            return found, []
        return found, [
            Alert(
                f"THIS MAY BE ANOTHER RECORDING. {header.name} names {named}, which is read, "
                f"although {own.name} lies beside it. If the files were renamed or copied, "
                f"correct the name in {header.name}."
            )
        ]
    if own is None:
        return None, []
    return own, [f"{header.name} names {name}, which is not there. {own.name} is read instead."]


def missing(path: Path, name: str, holding: str) -> IedViewerError:
    return IedViewerError(
        f"{path.name} needs {PureWindowsPath(name).name}, which holds its {holding}. "
        "Put it in the same folder."
    )


def read_lines(path: Path) -> list[bytes]:
    """Undecoded, except that UTF-16 becomes UTF-8."""
    stored = path.read_bytes()
    if stored.startswith(_WIDE):
        stored = stored.decode("utf-16", "replace").encode()
    elif stored[1:8:2] == b"\0\0\0\0" or stored[0:8:2] == b"\0\0\0\0":
        stored = stored.decode("utf-16-le" if stored[0] else "utf-16-be", "replace").encode()
    return stored.removeprefix(codecs.BOM_UTF8).rstrip(b"\x1a\0").splitlines()


def read_sections(path: Path) -> dict[str, list[bytes]]:
    """The lines of an INI file under each [title], which is in lower case."""
    sections: dict[str, list[bytes]] = {}
    lines = sections.setdefault("", [])
    for line in map(bytes.strip, read_lines(path)):
        if title := re.fullmatch(rb"\[([\w ]+)\]", line):
            lines = sections.setdefault(title[1].decode().strip().lower(), [])
        elif line and not line.startswith(b";"):
            lines.append(line)
    return sections


def settings_in(lines: list[bytes]) -> dict[str, bytes]:
    """The values of `Key=value` lines, by their keys in lower case."""
    pairs = (line.partition(b"=") for line in lines if b"=" in line)
    return {
        key.strip().decode("latin-1").lower(): value.strip().strip(b'"') for key, _, value in pairs
    }


def number(settings: dict[str, bytes], key: str, default: float | None = None) -> float:
    """A setting, with a decimal point or comma."""
    stored = settings.get(key.lower())
    if not stored and default is not None:
        return default
    with suppress(ValueError):
        if abs(value := float((stored or b"").replace(b",", b"."))) < float("inf"):
            return value
    raise ValueError(f"it gives no number for {key}")
