"""Discharges by stage of sleep."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.analysis.interictal import Interictal
from ied_viewer.analysis.trend import per_minute
from ied_viewer.recording import Recording
from ied_viewer.review import Mark
from ied_viewer.review.hypnogram import hypnogram
from ied_viewer.review.span import STATES, Span

NON_REM = ("N1", "N2", "N3")


class Stage(NamedTuple):
    start: float
    stop: float
    state: str


class State(NamedTuple):
    """`spike_wave_index` is the percentage of its seconds that hold a discharge."""

    minutes: float
    discharges: int
    per_minute: float
    spike_wave_index: float


def sleep_stages(recording: Recording, spans: Sequence[Span] = ()) -> list[Stage]:
    return [Stage(s.onset, s.stop, s.text) for s in hypnogram(recording.annotations, spans)]


def states_at(stages: Sequence[Stage], times: Floats) -> list[str]:
    """The state at each time, or "" where it is not known."""
    begun = np.searchsorted([stage.start for stage in stages], times, "right") - 1
    return [
        stages[at].state if at >= 0 and time < stages[at].stop else ""
        for at, time in zip(begun.tolist(), times.tolist(), strict=True)
    ]


def by_state(
    recording: Recording, stages: Sequence[Stage], marks: Sequence[Mark], interictal: Interictal
) -> dict[str, State]:
    """Of interictal marks, for the states with time that counts. A run fills all its seconds."""
    if not stages:
        return {}
    edges = np.array([stage[:2] for stage in stages])
    lengths = np.diff(interictal.until(recording, edges.ravel()))[::2]
    seconds = {s for m in marks for s in range(int(m.onset), int(m.onset + m.duration) + 1)}
    middles = np.array(sorted(seconds)) + 0.5
    filled = states_at(stages, middles[interictal.holds(middles)])
    found = states_at(stages, np.array([mark.onset for mark in marks]))
    result = {}
    for state in STATES:
        if recorded := float(lengths[[stage.state == state for stage in stages]].sum()):
            count, index = found.count(state), min(100 * filled.count(state) / recorded, 100)
            result[state] = State(recorded / 60, count, per_minute(count, recorded), index)
    return result


def non_rem_index(states: dict[str, State]) -> float | None:
    """The spike-wave index as it is usually given: over all of non-REM sleep."""
    asleep = [states[name] for name in NON_REM if name in states]
    minutes = sum(state.minutes for state in asleep)
    return sum(s.spike_wave_index * s.minutes for s in asleep) / minutes if minutes else None
