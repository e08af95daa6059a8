"""Discharges by stage of sleep."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.analysis.trend import per_minute, recorded_until
from ied_viewer.recording import Recording
from ied_viewer.review import Mark

STATES = ("W", "N1", "N2", "N3", "REM")
NON_REM = ("N1", "N2", "N3")
_EPOCH_SECONDS = 30.0
_NAMES = {
    "W": "w 0 wake awake wakefulness",
    "N1": "1 n1 s1 nrem1 i",
    "N2": "2 n2 s2 nrem2 ii",
    "N3": "3 4 n3 n4 s3 s4 nrem3 nrem4 iii iv sws",
    "REM": "r 5 rem",
    "": "? unscored unknown notscored mt movementtime",
}
_STATE_OF = {name: state for state, names in _NAMES.items() for name in names.split()}
# Without the word "stage", a letter or a number could be any event's code.
_PLAIN = {"wake", "awake", "n1", "n2", "n3", "rem", "nrem1", "nrem2", "nrem3", "movementtime"}
_NOTE = re.compile(r"(?:sleep)?(stage)?(.*)")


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


def sleep_stages(recording: Recording) -> list[Stage]:
    """From the recording's own notes, in order and without overlap.

    A note without a duration lasts until the next, and the last one for an epoch. Bare words
    count only where two stages occur, since a technician's one "awake" is no hypnogram.
    """
    notes = []
    for note in sorted(recording.annotations):
        parts = _NOTE.fullmatch(re.sub(r"[\s_:=/-]+", "", note.text.lower()))
        assert parts
        is_plain = parts[2] in _PLAIN or (parts[2] == "w" and note.duration >= _EPOCH_SECONDS)
        if parts[2] in _STATE_OF and (parts[1] or is_plain):
            notes.append((note, _STATE_OF[parts[2]], bool(parts[1] or note.duration)))
    if not any(sure for *_, sure in notes) and len({state for _, state, _ in notes}) < 2:
        return []
    stages = []
    for at, (note, state, _) in enumerate(notes):
        following = notes[at + 1][0].onset if at + 1 < len(notes) else None
        stop = note.onset + (note.duration or _EPOCH_SECONDS)
        if following is not None:
            stop = min(stop, following) if note.duration else following
        if state and stop > note.onset:
            stages.append(Stage(note.onset, stop, state))
    return stages


def states_at(stages: Sequence[Stage], times: Floats) -> list[str]:
    """The state at each time, or "" where it is not known."""
    begun = np.searchsorted([stage.start for stage in stages], times, "right") - 1
    return [
        stages[at].state if at >= 0 and time < stages[at].stop else ""
        for at, time in zip(begun.tolist(), times.tolist(), strict=True)
    ]


def by_state(
    recording: Recording, stages: Sequence[Stage], marks: Sequence[Mark]
) -> dict[str, State]:
    """For the states that were recorded. A mark with a duration fills all its seconds."""
    if not stages:
        return {}
    edges = np.array([stage[:2] for stage in stages])
    lengths = np.diff(recorded_until(recording, edges.ravel()))[::2]
    seconds = {s for m in marks for s in range(int(m.onset), int(m.onset + m.duration) + 1)}
    filled = states_at(stages, np.array(sorted(seconds)) + 0.5)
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
