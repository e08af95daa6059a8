"""The user's preferences: one JSON file with a format version."""

import json
from contextlib import suppress
from dataclasses import dataclass, field, fields
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

from ied_viewer.errors import IedViewerError
from ied_viewer.files import atomic_write, cannot_read, user_folder

FORMAT_VERSION = 1
_RECENT_FILES = 10


@dataclass
class Settings:
    """A filter at 0 is off. `mm_per_second`, when not 0, replaces `page_seconds`.

    `detector` is the last one chosen. Every recording opens with the default all the same.
    """

    theme: str = "light"
    recent: list[str] = field(default_factory=list)
    reviewer: str = ""
    blind: bool = False
    hide_patient: bool = False
    detector: str = "auto"
    auto_model: str = ""
    montage: str = ""
    montages: dict[str, list[list[str]]] = field(default_factory=dict)
    gain: float = 7.0
    page_seconds: float = 10.0
    mm_per_second: float = 0.0
    pages_per_second: float = 1.0
    low: float = 1.0
    high: float = 70.0
    depth_low: float = 0.5
    depth_high: float = 300.0
    notch: float = 0.0
    pixels_per_mm: float = 0.0
    geometry: str = ""
    panels: str = ""

    @classmethod
    def load(cls) -> "Settings":
        """Values that are missing or of the wrong kind keep their defaults."""
        settings, stored = cls(), {}
        with suppress(IedViewerError):  # `problem` tells the user
            stored = _read().values
        for name in (f.name for f in fields(cls)):
            default, value = getattr(settings, name), stored.get(name)
            if isinstance(default, float):
                if isinstance(value, int | float) and 0 <= value < 1e5:
                    required = name in ("gain", "page_seconds", "pages_per_second")
                    setattr(settings, name, float(value or (default if required else 0)))
            elif isinstance(value, type(default)):
                setattr(settings, name, value)
        return settings

    @staticmethod
    def problem() -> str:
        """Why the stored settings are not in use, or nothing if they are."""
        try:
            return _read().problem
        except IedViewerError as error:
            return str(error)

    def update(self, **changes: Any) -> None:
        """Store only these values, so that another window's changes survive."""
        for name, value in changes.items():
            setattr(self, name, value)
        stored = _read().values
        if _is_newer(stored):
            raise IedViewerError(f"{_path()} is from a newer IED Viewer, and is left untouched.")
        with suppress(OSError):  # the write reports it
            _path().parent.mkdir(parents=True, exist_ok=True)
        with atomic_write(_path()) as temporary:
            content = stored | changes | {"version": FORMAT_VERSION}
            temporary.write_text(json.dumps(content, indent=1), "utf-8")

    def prefer(self, **changes: Any) -> None:
        """For a passing preference, whose loss is not worth an interruption."""
        with suppress(IedViewerError):
            self.update(**changes)

    def add_recent(self, path: Path) -> None:
        others = [name for name in Settings.load().recent if name != str(path)]
        self.prefer(recent=[str(path), *others][:_RECENT_FILES])


def _path() -> Path:
    return user_folder() / "settings.json"


class _Stored(NamedTuple):
    values: dict[str, Any]
    problem: str = ""


def _read() -> _Stored:
    """Raises unless the file may be replaced: it is understood, absent, or safe in a copy."""
    try:
        content = _path().read_bytes()
    except (FileNotFoundError, NotADirectoryError):
        return _Stored({})
    except OSError as error:
        raise IedViewerError(
            f"{cannot_read(_path(), error)} Until then it is left untouched, and defaults apply."
        ) from error
    try:
        values = json.loads(content)
        if isinstance(values, dict) and (
            isinstance(values.get("montages", {}), dict) or _is_newer(values)
        ):
            return _Stored(values)
        cause = "it does not hold settings"
    except (ValueError, RecursionError) as error:
        cause = str(error)
    return _Stored(
        {},
        f"{_path()} is damaged ({cause}), so defaults apply. To get your montages back, "
        f"repair its copy {_keep_copy(content).name} and give that the name {_path().name}.",
    )


def _is_newer(values: dict[str, Any]) -> bool:
    return bool(values.get("version", FORMAT_VERSION) != FORMAT_VERSION)


def _keep_copy(content: bytes) -> Path:
    """Never in place of an earlier copy, which may be the one with the montages."""
    names = (f"settings{f'-{number}' if number > 1 else ''}.damaged" for number in count(1))
    try:
        copies = map(_path().with_name, names)
        copy = next(path for path in copies if not path.exists() or path.read_bytes() == content)
        if not copy.exists():
            with atomic_write(copy) as temporary:
                temporary.write_bytes(content)
    except (OSError, IedViewerError) as error:
        raise IedViewerError(
            f"{_path()} is damaged, so defaults apply. It is left untouched: repair or move it."
        ) from error
    return copy
