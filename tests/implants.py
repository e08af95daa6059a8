"""A small simulated implant: three shafts of six contacts, and spikes planted on them."""

import numpy as np

from ied_viewer.recording.memory import from_array

RATE = 250
NAMES = [f"{shaft}{number}" for shaft in ("LH", "LI", "RH") for number in range(1, 7)]
# MNI millimetres: both hippocampi, and the left frontal lobe.
POSITIONS = {
    f"{shaft}{number}": (side * (20.0 + 5 * number), y, z)
    for shaft, side, y, z in (("LH", -1, -20, -15), ("LI", -1, 25, 10), ("RH", 1, -20, -15))
    for number in range(1, 7)
}


def signal(spikes, seconds=30):
    """`spikes` are (onset, contact, microvolts)."""
    times = np.arange(seconds * RATE) / RATE
    data = np.random.default_rng(0).normal(0, 4, (len(NAMES), len(times)))
    for onset, name, size in spikes:
        data[NAMES.index(name)] += size * np.exp(-np.square((times - onset) / 0.015))
    return data.astype(np.float32)


def implant(spikes=(), seconds=30):
    return from_array(signal(spikes, seconds), RATE, [f"SEEG {name}" for name in NAMES])


def write_implant(path, spikes=()):
    import edfio

    rows = zip(NAMES, signal(spikes).astype(float), strict=True)
    signals = [
        edfio.EdfSignal(x, RATE, label=f"SEEG {n}", physical_dimension="uV") for n, x in rows
    ]
    edfio.Edf(signals).write(path)
    return path


def write_positions(path, positions=POSITIONS, scale=1, shift=0):
    rows = [[name, *(np.add(point, shift) * scale).tolist()] for name, point in positions.items()]
    path.write_text("\n".join("\t".join(map(str, row)) for row in [["name", *"xyz"], *rows]))
    return path
