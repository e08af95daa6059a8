"""The time bases, gains and filters on offer."""

from collections.abc import Sequence

PAGE_SECONDS = (1, 2, 5, 10, 15, 20, 30, 60)
GAINS = (1, 2, 3, 5, 7, 10, 15, 20, 30, 50, 75, 100, 150, 200, 300, 500, 1000, 2000)
FILTERS: dict[str, tuple[str, tuple[float, ...]]] = {
    "low": ("Low-frequency filter", (0, 0.1, 0.3, 0.5, 1, 1.6, 3, 5, 10)),
    "high": ("High-frequency filter", (15, 30, 35, 50, 70, 100, 200, 300, 500, 0)),
    "notch": ("Mains filter, with its harmonics", (0, 50, 60)),
}
CHOICES = {"gain": ("Gain", GAINS), **FILTERS}
_SHORT_NAMES = {"low": "LF", "high": "HF", "notch": "Notch"}


def choice_in_words(name: str, value: float) -> str:
    if name == "gain":
        return f"{value:g} µV/mm"
    return f"{_SHORT_NAMES[name]} {value:g} Hz" if value else f"{_SHORT_NAMES[name]} off"


def stepped(ladder: Sequence[float], value: float, steps: int) -> float:
    nearest = min(range(len(ladder)), key=lambda rung: abs(ladder[rung] - value))
    return ladder[min(max(nearest + steps, 0), len(ladder) - 1)]
