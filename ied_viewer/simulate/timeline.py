"""When things happen in a simulation, and the record of them."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from ied_viewer.simulate.layers import Event, Events, Painter, draw_seed
from ied_viewer.simulate.shapes import Transient
from ied_viewer.simulate.simulation import Artefact, Discharge, Layer, Simulation

MAX_PER_MINUTE = 50.0
_SHORTEST_INTERVAL = 1.0
_SLEEP_CYCLE_SECONDS = 5400.0
_AWAKE_SHARE = 0.6


class Firing(NamedTuple):
    """One discharge of a focus. `rows` are the involved channels, the largest first."""

    transient: Transient
    rows: Sequence[int]
    score: int


class Focus(Protocol):
    def fire(self, rng: np.random.Generator) -> Firing:
        """Draw one discharge."""


class Nuisance(NamedTuple):
    """A kind of artefact, and how many come in a minute."""

    paint: Painter
    awake: float
    asleep: float


def score_for(strength: float, is_spike: bool, is_broad: bool) -> int:
    """The thesis's scale. `strength` is 1 for a focus's typical discharge."""
    if strength > 1.25:
        return 9
    return (7 if is_spike and strength > 0.85 else 5) + is_broad


class Timeline:
    """Places discharges and artefacts. The patient sleeps through the end of each cycle."""

    def __init__(self, rng: np.random.Generator, duration: float, per_minute: float) -> None:
        self._rng, self._duration, self._per_minute = rng, duration, per_minute
        self._cycle = min(duration, _SLEEP_CYCLE_SECONDS)

    def asleep(self, time: float) -> bool:
        return time % self._cycle >= _AWAKE_SHARE * self._cycle

    def build(
        self,
        labels: Sequence[str],
        rate: float,
        layers: Sequence[Layer],
        foci: Sequence[Focus],
        nuisances: Mapping[str, Nuisance],
    ) -> Simulation:
        artefact_rng, rng = self._rng.spawn(2)
        events, artefacts, discharges = [], [], []
        for kind, nuisance in nuisances.items():
            for time in self._artefact_times(artefact_rng, nuisance):
                events.append(Event(round(time * rate), nuisance.paint, draw_seed(artefact_rng)))
                artefacts.append(Artefact(round(time * rate) / rate, kind))
        times = self._discharge_times(rng) if foci else []
        for time, turn in zip(times, rng.permutation(len(times)), strict=True):
            index, seed, sample = int(turn) % len(foci), draw_seed(rng), round(time * rate)
            _, rows, score = foci[index].fire(np.random.default_rng(seed))
            names = tuple(labels[row] for row in rows)
            events.append(Event(sample, _painter(foci[index].fire), seed))
            discharges.append(Discharge(sample / rate, names[0], names, score, index))
        return Simulation(
            labels=tuple(labels),
            rate=rate,
            duration=self._duration,
            discharges=tuple(discharges),
            artefacts=tuple(sorted(artefacts, key=lambda artefact: artefact.onset)),
            notes=self._notes(),
            layers=(*layers, Events(events, rate)),
        )

    def _artefact_times(self, rng: np.random.Generator, nuisance: Nuisance) -> list[float]:
        most = max(nuisance.awake, nuisance.asleep)
        times = rng.uniform(0, self._duration - 0.1, rng.poisson(most * self._duration / 60))
        return [
            float(time)
            for time in times
            if rng.random() * most < (nuisance.asleep if self.asleep(time) else nuisance.awake)
        ]

    def _discharge_times(self, rng: np.random.Generator) -> list[float]:
        """Exactly as many as were asked for, clear of one another and of both ends."""
        room = int(self._duration / _SHORTEST_INTERVAL) - 1
        count = min(round(self._per_minute * self._duration / 60), room)
        slack = np.sort(rng.uniform(0, self._duration - (count + 1) * _SHORTEST_INTERVAL, count))
        return [float(time) for time in slack + _SHORTEST_INTERVAL * np.arange(1, count + 1)]

    def _notes(self) -> tuple[tuple[float, str], ...]:
        notes = [(0.0, "Simulated recording")]
        script = (0.02, "Awake, eyes closed"), (0.55, "Drowsy"), (0.65, "Asleep")
        for start in np.arange(0, self._duration, self._cycle):
            notes += [(float(round(start + part * self._cycle)), text) for part, text in script]
        return tuple(note for note in notes if note[0] < self._duration)


def _painter(fire: Callable[[np.random.Generator], Firing]) -> Painter:
    return lambda rng: fire(rng).transient
