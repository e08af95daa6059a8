"""The fields of three sources that act together, as 3 × electrodes with the largest ±1."""

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.detectors.auto.training.chance import Rng, anywhere
from ied_viewer.simulate.head import Head, near, unit


def focal_fields(rng: Rng, head: Head) -> Floats:
    place = anywhere(rng)
    places = place, near(rng, place, 0.35), near(rng, place, rng.uniform(0, 0.2))
    if rng.random() < 0.3:
        width = rng.uniform(0.42, 0.9)
        return np.array(
            [head.patch(p, width * k) for p, k in zip(places, (1, 1, 1.1), strict=True)]
        )
    depth = rng.uniform(0.25, 0.68)
    tilt = rng.standard_normal(3) * rng.choice([0.15, 0.4, 1.2])
    return np.array([head.dipole(p, depth, unit(p + tilt)) for p in places])


def generalised_fields(rng: Rng, head: Head) -> Floats:
    """Over both sides, mostly frontal, and nearly even."""
    forwards = rng.uniform(0.2, 2.2) if rng.random() < 0.85 else rng.uniform(-1.5, 0.2)
    apart, width, balance = rng.uniform(0, 0.9), rng.uniform(0.55, 1.1), rng.uniform(0.65, 1)
    fields = []
    for shift in (0, rng.normal(0, 0.8), rng.normal(0, 0.3)):
        left, right = (unit(np.array([x, forwards + shift, 1])) for x in (-apart, apart))
        field = head.patch(left, width) * balance + head.patch(right, width) * (1.65 - balance)
        fields.append(field / field.max())
    return np.array(fields)
