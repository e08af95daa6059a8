"""The six IFCN criteria for an epileptiform discharge, computed as aids to a reader."""

from collections.abc import Mapping, Sequence

from ied_viewer.analysis.waveform import Measures

# A reader's corrections are stored by position in this list.
CRITERIA = (
    "Sharp, 20–200 ms",
    "Duration unlike the background",
    "Asymmetric",
    "Slow after-wave",
    "Disrupts the background",
    "Plausible cerebral field",
)
EPILEPTIFORM = 4

_UNLIKE = 1.25
_STANDS_OUT = 2.0
_DISCERNIBLE = 1.5


def judge(measures: Measures, has_field: bool | None, artefact: str) -> tuple[bool | None, ...]:
    """Which of `CRITERIA` are met, with None where one cannot be judged.

    The second to fourth describe a sharp transient, so a blunt wave, or one that is lost in the
    background or part of a rhythm, meets none. An artefact lies on top of the EEG: it does not
    disrupt it, and what follows it is no after-wave.
    """
    is_sharp = 0.02 <= measures.duration <= 0.2 and measures.is_pointed
    is_transient = is_sharp and measures.sharp_ratio >= _DISCERNIBLE
    is_transient &= not measures.is_in_rhythm
    stands_out = max(measures.background_ratio, measures.sharp_ratio) >= _STANDS_OUT
    is_uneven = _unlike(measures.rise_slope, measures.fall_slope) or _unlike(
        -measures.start, measures.end
    )
    return (
        is_sharp,
        is_transient and _unlike(measures.duration, measures.background_period),
        is_transient and is_uneven,
        is_transient and measures.has_slow_wave and not artefact,
        stands_out and not measures.is_in_rhythm and not artefact,
        False if artefact else has_field,
    )


def corrected(
    criteria: Sequence[bool | None], ticks: Mapping[int, bool]
) -> tuple[bool | None, ...]:
    """With the reader's own ticks in place of the computed ones."""
    return tuple(ticks.get(position, met) for position, met in enumerate(criteria))


def _unlike(first: float, second: float) -> bool:
    return max(first, second) >= _UNLIKE * min(first, second) > 0
