"""Typed settings, from which a detector's form and flags are made."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from typing import Any, Self, TypeVar

from ied_viewer.errors import IedViewerError

Value = bool | int | float | str
V = TypeVar("V", bool, int, float, str)

PRESETS = ("default", "paper")
_TRUTH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


@dataclass(frozen=True)
class Option:
    """One setting as a user sees it."""

    name: str
    default: Value
    help: str
    limits: tuple[float, float] | None
    choices: tuple[str, ...]
    paper: Value | None

    def parse(self, given: Value) -> Value:
        """Convert and check a value, which may be text from the command line."""
        kind = type(self.default)
        try:
            value = _TRUTH[str(given).lower()] if kind is bool else kind(str(given))
        except (KeyError, ValueError):
            value = None
        low, high = self.limits or (-math.inf, math.inf)
        if isinstance(value, str):
            if not self.choices or value in self.choices:
                return value
        elif value is not None and low <= value <= high:
            return value
        raise IedViewerError(f"{self.name} cannot be {given!r}. Give {self.allowed}.")

    @property
    def allowed(self) -> str:
        if isinstance(self.default, bool):
            return "yes or no"
        if isinstance(self.default, str):
            return " or ".join(self.choices) or "text"
        number = "a whole number" if isinstance(self.default, int) else "a number"
        return f"{number} from {self.limits[0]:g} to {self.limits[1]:g}" if self.limits else number


def option(
    default: V,
    help: str,
    *,
    limits: tuple[float, float] | None = None,
    choices: tuple[str, ...] = (),
    paper: V | None = None,
) -> V:
    """Declare a field that users can set. `paper` is its value under the paper preset."""
    return field(default=default, metadata={"option": (help, limits, choices, paper)})


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """Subclass it as a frozen dataclass. Only fields made by `option` become flags."""

    preset: str = "default"

    @classmethod
    def options(cls) -> list[Option]:
        defaults = asdict(cls())
        return [
            Option(f.name, defaults[f.name], *f.metadata["option"])
            for f in fields(cls)
            if "option" in f.metadata
        ]

    @classmethod
    def build(cls, preset: str = "default", given: Mapping[str, Value] | None = None) -> Self:
        """The preset's values with the user's own on top."""
        if preset not in PRESETS:
            raise IedViewerError(f"There is no preset {preset!r}. Give {' or '.join(PRESETS)}.")
        options = {option.name: option for option in cls.options()}
        values: dict[str, Any] = {}
        if preset == "paper":
            values = {name: o.paper for name, o in options.items() if o.paper is not None}
        for name, value in (given or {}).items():
            if name not in options:
                known = ", ".join(options) or "none"
                raise IedViewerError(f"This detector has no setting {name!r}. It has: {known}.")
            values[name] = options[name].parse(value)
        return replace(cls(preset=preset), **values)
