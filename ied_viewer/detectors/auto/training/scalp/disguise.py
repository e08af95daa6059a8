"""Making many people out of one clip of real EEG."""

import numpy as np
from scipy import fft

from ied_viewer.algorithms.arrays import Floats, Ints
from ied_viewer.algorithms.electrodes import TEN_TWENTY, positions_of
from ied_viewer.detectors.auto.training.chance import RATE, Rng, folded_run, log_uniform
from ied_viewer.simulate.head import Head

_CAP = positions_of(TEN_TWENTY)
_SMOOTHNESS = 2.5


def long_enough(clip: Floats, samples: int) -> bool:
    """A clip that is shown over and over would make every wave in it recur."""
    return bool(samples <= 3.3 * clip.shape[1])


def disguised(
    rng: Rng,
    clip: Floats,
    head: Head,
    samples: int,
    *,
    slowed: bool = False,
    backwards: bool = False,
    turn: Floats | None = None,
) -> tuple[Floats, Ints]:
    """The clip made faster or slower, tilted in spectrum and turned on the head; and the sample
    of the clip that each new sample shows.
    """
    length = int(fft.next_fast_len(int(samples * log_uniform(rng, 0.78, 1.2)), real=True))
    taken = folded_run(rng, clip.shape[1], length)[:: -1 if backwards else 1]
    spectrum = fft.rfft(clip.take(taken, axis=1))
    frequency = np.arange(spectrum.shape[1]) * RATE / samples
    gain = ((frequency + 2) / 10) ** rng.normal(0, 0.2)
    if slowed:
        gain /= np.sqrt(1 + (frequency / log_uniform(rng, 3, 20)) ** rng.uniform(1.5, 3))
    data = fft.irfft(spectrum * gain.astype(np.float32), samples)
    turned: Floats = (draw_turn(rng, head, 0.1) if turn is None else turn) @ data
    # Electrodes beyond the 10-20 ones need some signal that is not their neighbours'.
    extra = turned[len(_CAP) :]
    others = data[rng.integers(len(data), size=len(extra))]
    extra += np.roll(others, samples // 2, axis=1) * rng.uniform(0.2, 0.6)
    return turned, taken[np.arange(samples) * length // samples]


def draw_turn(rng: Rng, head: Head, chance_of_any: float) -> Floats:
    """The head's electrodes × the 10-20 ones: a mirror image or a slight turn about the vertex,
    and by this chance any turn.
    """
    angle = rng.normal(0, 0.2) * (rng.random() < 0.4)
    if rng.random() < chance_of_any:
        angle = rng.uniform(0, 2 * np.pi)
    cos, sin = np.cos(angle), np.sin(angle)
    mirrored = head.positions * (rng.choice([-1, 1]), 1, 1)
    places = mirrored @ np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])
    turn: Floats = np.linalg.solve(_kernel(_CAP), _kernel(places).T).T.astype(np.float32)
    return turn


def _kernel(places: Floats) -> Floats:
    likeness: Floats = np.exp(_SMOOTHNESS * (places @ _CAP.T - 1))
    return likeness
