"""What must not be marked: the simulator's artefacts and variants, and harder relatives."""

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.detectors.auto.training.chance import (
    RATE,
    Rng,
    add,
    anywhere,
    brain_field,
    log_uniform,
)
from ied_viewer.simulate import artefacts, variants
from ied_viewer.simulate.head import Head, near, unit
from ied_viewer.simulate.layers import Heartbeat
from ied_viewer.simulate.scalp import Mimic
from ied_viewer.simulate.shapes import Transient, band_noise, bump, time_axis


def ragged_spindle(rng: Rng, head: Head, rate: float) -> Transient:
    """Several generators that beat against each other, as in a real spindle."""
    half, hertz = rng.uniform(0.25, 0.9), rng.uniform(10, 15)
    times, peak = time_axis(2 * half + 0.3, 2 * half + 0.3, rate)
    data = np.zeros((len(head.electrodes), len(times)))
    for _ in range(3):
        place = near(rng, rng.choice(["Fz", "Cz", "F3", "F4", "C3", "C4", "Pz"]), 0.2)
        phase = 2 * np.pi * (hertz + rng.normal(0, 0.9)) * times + rng.uniform(0, 7)
        wave = np.cos(phase) + rng.uniform(0, 0.2) * np.cos(2 * phase)
        envelope = bump(times - rng.normal(0, 0.15), half, half * rng.uniform(0.6, 1.3))
        data += np.outer(brain_field(rng, head, place), wave * envelope * rng.uniform(8, 25))
    return Transient(data, peak)


def arousal(rng: Rng, head: Head, rate: float) -> Transient:
    """A K-complex or vertex wave with faster waves riding on it."""
    wave = variants.k_complex if rng.random() < 0.6 else variants.vertex_wave
    data, peak = wave(rng, head, rate)
    riding = ragged_spindle if rng.random() < 0.6 else burst
    add(data, riding(rng, head, rate), peak / rate + rng.uniform(-0.3, 0.7), rng.uniform(0.5, 1.3))
    return Transient(data, peak)


def burst(rng: Rng, head: Head, rate: float) -> Transient:
    """A few cycles of any rhythm, anywhere."""
    hertz = log_uniform(rng, 2, 25)
    half = max(rng.uniform(2.2, 5) / hertz, 0.3)
    times, peak = time_axis(1.5 * half, 1.5 * half, rate)
    place = anywhere(rng)
    data = np.zeros((len(head.electrodes), len(times)))
    for size in (25, 12, 8):
        phase = 2 * np.pi * hertz * np.exp(rng.normal(0, 0.15)) * times + rng.uniform(0, 7)
        data += np.outer(brain_field(rng, head, near(rng, place, 0.3)), size * np.cos(phase))
    return Transient(data * bump(times, half, half), peak)


def slow_wave(rng: Rng, head: Head, rate: float) -> Transient:
    """One smooth wave with no spike before it."""
    times, peak = time_axis(1.0, 1.5, rate)
    width = log_uniform(rng, 0.12, 0.4)
    wave = bump(times, width, width * rng.uniform(0.8, 1.4))
    wave -= rng.uniform(0, 0.7) * bump(times - 1.7 * width, width, 1.6 * width)
    return Transient(np.outer(brain_field(rng, head, anywhere(rng)), wave * 50), peak)


def glitch(rng: Rng, head: Head, rate: float) -> Transient:
    """A spike of any shape that has no field: on one electrode, or scattered over several."""
    times, peak = time_axis(0.3, 1.0, rate)
    rise = log_uniform(rng, 0.005, 0.05)
    wave = bump(times, rise, rise * log_uniform(rng, 0.7, 8), rng.uniform(1, 2))
    wave -= rng.uniform(0, 0.8) * bump(times - 2 * rise, rise, rise * log_uniform(rng, 1, 6))
    count = len(head.electrodes)
    field = np.eye(count)[rng.integers(count)]
    if rng.random() < 0.3:
        field += rng.normal(0, 0.6, count) * (rng.random(count) < rng.uniform(0.15, 1))
    return Transient(np.outer(field, wave * rng.uniform(40, 120)), peak)


def loose_lead(rng: Rng, head: Head, rate: float) -> Transient:
    """One or two electrodes swing wildly, and shake the others a little."""
    half = log_uniform(rng, 0.04, 0.6)
    times, peak = time_axis(1.5 * half + 0.2, 1.5 * half + 0.2, rate)
    count = len(head.electrodes)
    fields = np.eye(count)[rng.integers(count, size=2)] * [[1], [rng.choice([0, 0.7])]]
    fields += rng.normal(0, rng.uniform(0, 0.03), fields.shape)
    swings = band_noise(rng, (2, len(times)), rate, 2, log_uniform(rng, 8, 50))
    swings *= bump(times, half, half, 4) * log_uniform(rng, 40, 400)
    return Transient(fields.T @ swings, peak)


def saccade(rng: Rng, head: Head, rate: float) -> Transient:
    """The spike of the eye muscles, which reaches the whole head, and the step that follows."""
    times, peak = time_axis(0.2, 1.5, rate)
    width = rng.uniform(0.008, 0.02)
    spike = rng.uniform(0, 0.6) * bump(times - 1.3 * width, width, width) - bump(
        times, width, width
    )
    eyes = np.array([head.patch(eye, rng.uniform(0.4, 0.8)) for eye in ("AF9", "AF10")])
    step = bump(times - 0.05, 0.04, rng.uniform(0.2, 0.8), 1.5)
    data = np.outer(rng.uniform(0.3, 1, 2) @ eyes, spike) + np.outer(
        rng.normal(0, 0.7, 2) @ eyes, step
    )
    return Transient(data * 35, peak)


def twitch(rng: Rng, head: Head, rate: float) -> Transient:
    """A brief burst of muscle at the rim of the cap with a tug on the skin, as in chewing."""
    times, peak = time_axis(0.4, 0.6, rate)
    place = unit(anywhere(rng) * (1, 1, 0.1))
    field = head.patch(place, rng.uniform(0.25, 0.5))
    field += rng.choice([0, 0.8]) * head.patch(place * (-1, 1, 1), 0.4)
    half = log_uniform(rng, 0.015, 0.2)
    fast = band_noise(rng, (len(field), len(times)), rate, 25, 90) * bump(times, half, half)
    tug = bump(times - rng.uniform(0, 0.1), 0.15, 0.25) * rng.normal(0, 0.5)
    return Transient(field[:, None] * (fast + tug) * 50, peak)


# How many of each come in 10 s, in a scene that has that kind at all.
_ALWAYS: dict[Mimic, float] = {
    artefacts.electrode_pop: 1.5,
    artefacts.muscle: 2,
    artefacts.movement: 0.8,
    glitch: 2,
    loose_lead: 1.5,
    twitch: 2,
    burst: 2,
    slow_wave: 2,
    variants.wicket: 1.5,
    variants.occipital_transient: 3,
}
_AWAKE: dict[Mimic, float] = {
    artefacts.blink: 4,
    artefacts.eye_movement: 2,
    saccade: 3,
    variants.mu: 1.5,
}
_ASLEEP: dict[Mimic, float] = {
    variants.spindle: 1,
    ragged_spindle: 2,
    variants.vertex_wave: 2,
    variants.k_complex: 1,
    arousal: 1,
}


def add_mimics(rng: Rng, data: Floats, head: Head, asleep: bool) -> None:
    """`data` is a background of about 10 µV rms."""
    seconds = data.shape[1] / RATE
    state = (_ASLEEP, 0.55) if asleep else (_AWAKE, 0.14)
    for kinds, chance in ((_ALWAYS, 0.09), state):
        for mimic, usual in kinds.items():
            if rng.random() > chance:
                continue
            gain, seed = log_uniform(rng, 0.6, 2.2), rng.integers(2**32)
            alike = rng.random() < 0.3
            for time in rng.uniform(0, seconds, rng.poisson(usual * seconds / 10)):
                transient = mimic(np.random.default_rng(seed) if alike else rng, head, RATE)
                add(data, transient, time, gain * log_uniform(rng, 0.7, 1.3))
    if rng.random() < 0.08:
        _add_train(rng, data, head)
    if rng.random() < 0.15:
        field = head.positions @ near(rng, unit(np.array([1, 0.4, 0.3])), 0.35)
        field = field * (1.3 - head.positions[:, 2]) + rng.normal(0, 0.12, len(field))
        field *= log_uniform(rng, 6, 50)
        heart = Heartbeat(field, RATE, rng.uniform(50, 130), rng.uniform(0.8, 1.6))
        heart.add_to(data, int(rng.integers(10**6)))


def _add_train(rng: Rng, data: Floats, head: Head) -> None:
    """Periodic, and yet not discharges: eyelid flutter, chewing, a ticking electrode."""
    mimic = (artefacts.blink, twitch, glitch, artefacts.electrode_pop)[rng.integers(4)]
    transient, period = mimic(rng, head, RATE), log_uniform(rng, 0.3, 1.5)
    for time in rng.uniform(0, 4) + np.cumsum(period * np.exp(rng.normal(0, 0.15, 12))):
        add(data, transient, time, log_uniform(rng, 0.5, 1.2))


def add_tension(rng: Rng, data: Floats, head: Head) -> None:
    """Steady muscle, which can bury a few electrodes, or single motor units firing."""
    rim = np.abs(head.positions[:, 2]) < 0.4
    rows = np.flatnonzero(rng.random(len(data)) < np.where(rim, rng.uniform(0.1, 0.7), 0.06))
    if not len(rows):
        return
    noise = band_noise(rng, (len(rows), data.shape[1]), RATE, rng.uniform(18, 40), 90)
    if rng.random() < 0.3:
        firing = rng.random(noise.shape) < log_uniform(rng, 2, 15) / RATE
        noise = 0.2 * noise + 2.5 * np.diff(firing.astype(float), prepend=0)
    data[rows] += noise * log_uniform(rng, 3, 30) * rng.uniform(0.3, 1, (len(rows), 1))


def add_dropout(rng: Rng, data: Floats) -> None:
    """The amplifier goes flat, jumps to its offsets, or sends its calibration square wave."""
    first = rng.integers(data.shape[1])
    stretch = data[:, first : first + round(log_uniform(rng, 0.1, 8) * RATE)]
    heights = rng.normal(rng.choice([0, 1]), rng.choice([0, 0.1, 1]), (len(data), 1))
    square = np.sign(np.cos(np.arange(stretch.shape[1]) / RATE * rng.choice([0, 3, 6, 12])))
    stretch[:] = heights * square * log_uniform(rng, 20, 500)
