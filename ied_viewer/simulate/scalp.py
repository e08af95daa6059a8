"""A routine scalp EEG: awake with the eyes closed, then asleep."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.algorithms.electrodes import TEN_TWENTY
from ied_viewer.simulate import artefacts, variants
from ied_viewer.simulate.head import Head, near, unit
from ied_viewer.simulate.layers import (
    Background,
    Heartbeat,
    Mains,
    Sources,
    draw_seed,
    one_over_f,
    resonance,
)
from ied_viewer.simulate.shapes import (
    DISCHARGE_FORMS,
    Morphology,
    Transient,
    draw_morphology,
    time_axis,
)
from ied_viewer.simulate.simulation import Simulation
from ied_viewer.simulate.timeline import Firing, Focus, Nuisance, Timeline, score_for

Mimic = Callable[[np.random.Generator, Head, float], Transient]

RATE = 256.0
ELECTRODES = (*TEN_TWENTY, "A1", "A2")
# Each focus lies under one of its sites, far from the foci before it.
_FOCUS_SITES = (("T7", "F7"), ("F4", "C4"), ("P7", "O1"), ("T8", "P8"), ("F3",), ("O2",))
MAX_FOCI = len(_FOCUS_SITES)

# How many of each come in a minute, awake and asleep.
MIMICS: dict[str, tuple[Mimic, float, float]] = {
    "blink": (artefacts.blink, 6, 0),
    "eye movement": (artefacts.eye_movement, 1.5, 0),
    "muscle": (artefacts.muscle, 2.5, 0.3),
    "pop": (artefacts.electrode_pop, 0.6, 0.6),
    "movement": (artefacts.movement, 0.3, 0.1),
    "mu": (variants.mu, 1, 0),
    "wicket": (variants.wicket, 0.3, 0.5),
    "spindle": (variants.spindle, 0, 5),
    "vertex wave": (variants.vertex_wave, 0, 2.5),
    "K-complex": (variants.k_complex, 0, 1.2),
    "POSTS": (variants.occipital_transient, 0, 2),
}


def scalp_nuisances(head: Head, rate: float) -> dict[str, Nuisance]:
    return {
        kind: Nuisance(partial(_paint, mimic, head, rate), awake, asleep)
        for kind, (mimic, awake, asleep) in MIMICS.items()
    }


def _paint(mimic: Mimic, head: Head, rate: float, rng: np.random.Generator) -> Transient:
    return mimic(rng, head, rate)


def scalp_sources(rng: np.random.Generator, head: Head, channels: int) -> list[Sources]:
    """One person's ongoing EEG on the first of `channels` rows."""

    def group(fields: list[Floats], microvolts: float) -> Floats:
        mixing = np.array(fields).T
        mixing *= microvolts / np.sqrt(np.mean(np.sum(mixing**2, axis=1)))
        return np.pad(mixing, ((0, channels - len(mixing)), (0, 0)))

    def under(sites: list[str], eccentricity: float) -> list[Floats]:
        places = [near(rng, site, 0.12) for site in sites]
        return [head.dipole(place, eccentricity, near(rng, place, 0.4)) for place in places]

    size = rng.uniform(0.85, 1.15)
    front = ["Fp1", "Fp2", "F3", "F4", "Fz", "C3", "C4", "Cz"]
    alpha = [head.patch(near(rng, site, 0.1), 0.55) for site in ("O1", "O2", "Oz", "PO3", "PO4")]
    tension = np.diag(0.6 + 1.2 * (np.abs(head.positions[:, 2]) < 0.3))
    return [
        Sources(group(under(list(TEN_TWENTY), 0.46), 9 * size), one_over_f(2.5, 3.5), 1.2),
        Sources(group(alpha, 9 * size), resonance(rng.uniform(9, 11), 0.6), 0.1),
        Sources(group(under(front[2:], 0.45), 1.8 * size), resonance(20, 5), 0.6),
        Sources(group(under(["Fz", "Cz", "T7", "T8"], 0.4), 3 * size), resonance(5.5, 1.5), 2.2),
        Sources(group(under(["Fz", "F3", "F4", "Pz"], 0.3), 3 * size), resonance(1.2, 0.9), 4),
        Sources(group(list(tension), 1.1), one_over_f(2, 60), 0.55),
    ]


@dataclass(frozen=True)
class ScalpFocus:
    """A dipole that wanders a little. Its slow wave spreads wider than its spike."""

    head: Head
    place: Floats
    moment: Floats
    eccentricity: float
    morphology: Morphology
    microvolts: float

    def fire(self, rng: np.random.Generator) -> Firing:
        times, peak = time_axis(0.3, 1.2, RATE)
        place, shape = near(rng, self.place, 0.03), self.morphology.varied(rng)
        eccentricity = self.eccentricity + rng.uniform(-0.06, 0.06)
        field = self.head.dipole(place, eccentricity, self.moment)
        wider = self.head.dipole(place, eccentricity - 0.08, self.moment)
        strength = float(np.exp(np.clip(rng.normal(0, 0.25), -0.45, 0.6)))
        data = np.outer(field, shape.sharp_part(times)) + np.outer(wider, shape.slow_part(times))
        rows = [int(row) for row in np.argsort(-field) if field[row] >= 0.35]
        score = score_for(strength, shape.is_spike, eccentricity < self.eccentricity)
        return Firing(Transient(data * self.microvolts * strength, peak), rows, score)


def simulate_scalp(rng: np.random.Generator, timeline: Timeline, foci: int) -> Simulation:
    head = Head(ELECTRODES)
    channels = len(ELECTRODES) + 1
    sources = scalp_sources(rng, head, channels)
    sources.append(Sources(np.eye(channels)[:, -1:] * 12, one_over_f(1.5, 0.7)))
    heart = head.positions @ unit(np.array([-1.0, -0.3, -0.4])) * rng.uniform(3, 7)
    layers = (
        Background(sources, RATE, draw_seed(rng), timeline.asleep),
        Heartbeat(np.append(heart, 900), RATE, rng.uniform(60, 80)),
        Mains(rng.uniform(0, 0.8, channels), RATE),
    )
    mirror = np.array([rng.choice([-1, 1]), 1, 1])
    first_form = int(rng.integers(3))
    chosen: list[Focus] = []
    for index, sites in enumerate(_FOCUS_SITES[:foci]):
        place = near(rng, rng.choice(sites), 0.07) * mirror
        shape = draw_morphology(rng, DISCHARGE_FORMS[(first_form + index) % len(DISCHARGE_FORMS)])
        depth, microvolts = rng.uniform(0.36, 0.46), rng.uniform(110, 145)
        chosen.append(ScalpFocus(head, place, near(rng, place, 0.15), depth, shape, microvolts))
    return timeline.build((*ELECTRODES, "ECG"), RATE, layers, chosen, scalp_nuisances(head, RATE))
