"""The user's preferences: one JSON file with a format version."""

import json
from contextlib import suppress
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from ied_viewer.errors import IedViewerError
from ied_viewer.files import atomic_write, user_folder

FORMAT_VERSION = 1
_RECENT_FILES = 10


@dataclass
class Settings:
    """A filter at 0 is off. `mm_per_second`, when not 0, replaces `page_seconds`."""

    theme: str = "light"
    recent: list[str] = field(default_factory=list)
    reviewer: str = ""
    blind: bool = False
    detector: str = "auto"
    montage: str = ""
    montages: dict[str, list[list[str]]] = field(default_factory=dict)
    gain: float = 7.0
    page_seconds: float = 10.0
    mm_per_second: float = 0.0
    low: float = 1.0
    high: float = 70.0
    notch: float = 0.0
    pixels_per_mm: float = 0.0
    geometry: str = ""
    panels: str = ""

    @classmethod
    def load(cls) -> "Settings":
        """Values that are missing or of the wrong kind keep their defaults."""
        settings, stored = cls(), _read()
        for name in (f.name for f in fields(cls)):
            default, value = getattr(settings, name), stored.get(name)
            if isinstance(default, float):
                if isinstance(value, int | float) and 0 <= value < 1e5:
                    required = name in ("gain", "page_seconds")
                    setattr(settings, name, float(value or (default if required else 0)))
            elif isinstance(value, type(default)):
                setattr(settings, name, value)
        return settings

    def update(self, **changes: Any) -> None:
        """Store only these values, so that another window's changes survive."""
        for name, value in changes.items():
            setattr(self, name, value)
        stored = _read()
        if stored.get("version", FORMAT_VERSION) != FORMAT_VERSION:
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


def _read() -> dict[str, Any]:
    try:
        return dict(json.loads(_path().read_bytes()))
    except OSError:
        return {}
    except (ValueError, TypeError):
        with suppress(OSError):  # it may hold montages that can be rescued
            _path().replace(_path().with_suffix(".damaged"))
        return {}
