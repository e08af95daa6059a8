"""The thesis's setting: scalp and foramen ovale electrodes over mesial temporal sources."""

from dataclasses import dataclass

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.simulate.head import Head, near, unit
from ied_viewer.simulate.intracranial import depth_sources
from ied_viewer.simulate.layers import Background, Heartbeat, Mains, draw_seed
from ied_viewer.simulate.scalp import ELECTRODES, scalp_nuisances, scalp_sources
from ied_viewer.simulate.shapes import Morphology, Transient, draw_morphology, time_axis
from ied_viewer.simulate.simulation import Simulation
from ied_viewer.simulate.timeline import Firing, Focus, Timeline

RATE = 200.0
MAX_FOCI = 4
_SCALP = tuple(name for name in ELECTRODES if name != "Pz")
_BUNDLE = 6
_OVALE = tuple(f"{side}FO{number + 1}" for side in "LR" for number in range(_BUNDLE))
_VISIBLE_SHARE = 0.1
_STRENGTH_BY_SCORE = {5: 0.65, 6: 0.8, 7: 0.95, 8: 1.15, 9: 1.4}


@dataclass(frozen=True)
class MesialFocus:
    """Large at the foramen ovale and faint on the scalp, unless it spreads to lateral cortex."""

    side: int
    contact: float
    deep_field: Floats
    lateral_field: Floats
    morphology: Morphology
    depth_microvolts: float
    scalp_microvolts: float

    def fire(self, rng: np.random.Generator) -> Firing:
        times, peak = time_axis(0.3, 1.2, RATE)
        visible = rng.random() < _VISIBLE_SHARE
        score = 9 if visible else int(rng.integers(5, 10))
        strength = _STRENGTH_BY_SCORE[score] * np.exp(rng.normal(0, 0.1))
        shape = self.morphology.varied(rng)
        # Scores 5 and 6 are sharp waves, and 5 and 7 are restricted.
        stretched = times / (1.4 if score < 7 else 1)
        width = 1.1 if score in (5, 7) else 1.9
        wave = (shape.sharp_part(stretched) + shape.slow_part(stretched)) * strength
        along = np.arange(_BUNDLE) - self.contact - rng.normal(0, 0.15)
        ovale = np.zeros((2, _BUNDLE))
        ovale[self.side] = np.exp(-((along / width) ** 2) / 2)
        ovale[1 - self.side] = 0.06 * ovale[self.side]
        scalp = self.deep_field * self.scalp_microvolts
        if visible:
            scalp = scalp + self.lateral_field * rng.uniform(35, 55)
        field = np.concatenate([scalp, ovale.ravel() * self.depth_microvolts])
        order = np.argsort(-ovale.ravel())
        rows = [len(scalp) + int(row) for row in order if ovale.flat[row] >= 0.35]
        return Firing(Transient(np.outer(field, wave), peak), rows, score)


def simulate_concurrent(rng: np.random.Generator, timeline: Timeline, foci: int) -> Simulation:
    head = Head(_SCALP)
    labels = _SCALP + _OVALE
    sources = scalp_sources(rng, head, len(labels))
    for group in depth_sources(rng, np.repeat([0.0, 1.0], _BUNDLE), 30.0):
        sources.append(group._replace(fields=np.pad(group.fields, ((len(_SCALP), 0), (0, 0)))))
    heart = np.append(-4 * head.positions[:, 0], rng.uniform(2, 8, len(_OVALE)))
    layers = (
        Background(sources, RATE, draw_seed(rng), timeline.asleep),
        Heartbeat(heart, RATE, rng.uniform(60, 80)),
        Mains(rng.uniform(0, 0.8, len(labels)), RATE),
    )
    first_side = int(rng.integers(2))
    chosen = [_draw_focus(rng, head, (first_side + i) % 2, i >= 2) for i in range(foci)]
    return timeline.build(labels, RATE, layers, chosen, scalp_nuisances(head, RATE))


def _draw_focus(rng: np.random.Generator, head: Head, side: int, posterior: bool) -> Focus:
    outwards = 1 if side else -1
    place = near(rng, unit(np.array([outwards, -0.2 if posterior else 0.35, -0.5])), 0.12)
    lateral = near(rng, unit(np.array([outwards, -0.2 if posterior else 0.3, -0.15])), 0.1)
    return MesialFocus(
        side=side,
        contact=rng.uniform(3.6, 5) if posterior else rng.uniform(0.6, 2.4),
        deep_field=head.dipole(place, 0.45, near(rng, place, 0.2)),
        lateral_field=head.dipole(lateral, 0.55),
        morphology=draw_morphology(rng, rng.choice(["spike", "spike-wave"])),
        depth_microvolts=rng.uniform(300, 450),
        scalp_microvolts=rng.uniform(15, 21),
    )
