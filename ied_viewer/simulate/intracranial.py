"""Stereo-EEG: shafts of contacts, numbered from the tip outwards."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.errors import IedViewerError
from ied_viewer.simulate.artefacts import muscle_burst, pop
from ied_viewer.simulate.layers import (
    Background,
    Heartbeat,
    Mains,
    Sources,
    draw_seed,
    one_over_f,
    resonance,
)
from ied_viewer.simulate.shapes import Morphology, Transient, draw_morphology, time_axis
from ied_viewer.simulate.simulation import Simulation
from ied_viewer.simulate.timeline import Firing, Focus, Nuisance, Timeline, score_for

RATE = 512.0
SHAFT_CONTACTS = 8
_SHAFTS = [side + letter for letter in "ABCDGHIJKMNQSUVW" for side in "LR"]
MAX_CONTACTS = SHAFT_CONTACTS * len(_SHAFTS)
_FORMS = ("spike", "spike-wave", "polyspike", "sharp wave")


@dataclass(frozen=True)
class DepthFocus:
    """Discharges that reach the contacts `rows` with these `gains` and `lags` in seconds."""

    rows: Sequence[int]
    gains: Floats
    lags: Floats
    morphology: Morphology
    microvolts: float

    def fire(self, rng: np.random.Generator) -> Firing:
        times, peak = time_axis(0.3, 1.4, RATE)
        shape = self.morphology.varied(rng)
        strength = float(np.exp(np.clip(rng.normal(0, 0.25), -0.45, 0.6)))
        spread = rng.uniform(0.75, 1.25)
        delayed = times - self.lags[:, None]
        data = np.zeros((max(self.rows) + 1, len(times)))
        data[list(self.rows)] = shape.sharp_part(delayed) + shape.slow_part(delayed)
        data[list(self.rows)] *= self.gains[:, None] ** (1 / spread) * self.microvolts * strength
        score = score_for(strength, shape.is_spike, spread > 1)
        return Firing(Transient(data, peak), self.rows, score)


def depth_sources(rng: np.random.Generator, shafts: Floats, microvolts: float) -> list[Sources]:
    """Ongoing activity that neighbouring contacts share. `shafts` gives each contact's shaft."""
    rows = np.arange(len(shafts))
    shared = np.exp(-np.abs(rows - rows[:, None]) / 1.1) * (shafts == shafts[:, None])
    shared /= np.linalg.norm(shared, axis=1, keepdims=True)
    sizes = microvolts * rng.uniform(0.7, 1.25, (len(rows), 1))
    sources = [Sources(shared * sizes, one_over_f(2.4, 3.5), 1.15)]
    for shaft in np.unique(shafts):
        centre = rng.choice(rows[shafts == shaft])
        field = np.exp(-(((rows - centre) / 2.0) ** 2)) * (shafts == shaft) * 0.6 * microvolts
        sources.append(Sources(field[:, None], resonance(rng.uniform(5, 11), 1.0), 0.7))
    return sources


def simulate_intracranial(
    rng: np.random.Generator,
    timeline: Timeline,
    foci: int,
    contacts: int,
    lags: Sequence[float] | None,
) -> Simulation:
    shafts, numbers = np.divmod(np.arange(contacts), SHAFT_CONTACTS)
    labels = [f"{_SHAFTS[s]}{number + 1}" for s, number in zip(shafts, numbers, strict=True)]
    sources = [
        group._replace(fields=np.pad(group.fields, ((0, 1), (0, 0))))
        for group in depth_sources(rng, shafts, 42.0)
    ]
    alone = np.eye(contacts + 1)
    noisy = int(rng.choice(np.flatnonzero(numbers == numbers.max())))
    sources.append(Sources(alone[:, [noisy]] * 28, one_over_f(1.0, 30)))
    sources.append(Sources(alone[:, -1:] * 12, one_over_f(1.5, 0.7)))
    sources.append(Sources(np.append(np.full(contacts, 7.0), 0)[:, None], one_over_f(1.6)))
    layers = (
        Background(sources, RATE, draw_seed(rng), timeline.asleep),
        Heartbeat(np.append(rng.uniform(2, 8, contacts), 900), RATE, rng.uniform(60, 80)),
        Mains(rng.uniform(0.5, 4, contacts + 1) + 45 * alone[noisy], RATE),
    )
    outer = np.clip(numbers - (SHAFT_CONTACTS - 3), 0, None) ** 2 / 4

    def muscle(rng: np.random.Generator) -> Transient:
        side = shafts % 2 == rng.integers(2)
        return muscle_burst(rng, outer * np.where(side, 1, 0.3) * rng.uniform(15, 45), RATE)

    nuisances = {
        "muscle": Nuisance(muscle, 1.5, 0.3),
        "pop": Nuisance(partial(pop, channels=contacts, rate=RATE, height=350), 0.6, 0.6),
    }
    chosen = _draw_foci(rng, foci, contacts, lags)
    return timeline.build((*labels, "ECG"), RATE, layers, chosen, nuisances)


def _draw_foci(
    rng: np.random.Generator, foci: int, contacts: int, lags: Sequence[float] | None
) -> list[Focus]:
    """One focus a shaft, on neighbouring contacts near its tip."""
    whole_shafts = contacts // SHAFT_CONTACTS
    if foci > whole_shafts:
        raise IedViewerError(
            f"Each focus needs a shaft of its own. Give at least {foci * SHAFT_CONTACTS} contacts."
        )
    chosen: list[Focus] = []
    for index, shaft in enumerate(rng.permutation(whole_shafts)[:foci]):
        if lags is None:
            steps = np.array([0, 1, -1, 2])[: rng.integers(3, 5)]
            first, delays = int(rng.integers(1, 3)), np.abs(steps) * rng.uniform(0.001, 0.005)
            gains = np.array([1, 0.7, 0.5, 0.35])[: len(steps)]
        else:
            steps, first, delays = np.arange(len(lags)), 0, np.array(lags) - lags[0]
            gains = np.linspace(1, 0.6, len(lags))
        rows = [int(shaft * SHAFT_CONTACTS + first + step) for step in steps]
        shape = draw_morphology(rng, _FORMS[index % len(_FORMS)])
        chosen.append(DepthFocus(rows, gains, delays, shape, rng.uniform(450, 650)))
    return chosen
