"""Writes small EDF and BDF files byte by byte, faults included."""

import numpy as np

CAP = [
    "Fp1",
    "F7",
    "T3",
    "T5",
    "O1",
    "F3",
    "C3",
    "P3",
    "Fz",
    "Cz",
    "Pz",
    "Fp2",
    "F4",
    "C4",
    "P4",
    "O2",
    "F8",
    "T4",
    "T6",
]


def signal(label, values, unit="uV", ranges=("-3276.8", "3276.7", "-32768", "32767")):
    """`values` are physical, at 0.1 units a step unless `ranges` say otherwise."""
    return {"label": label, "values": np.asarray(values, float), "unit": unit, "ranges": ranges}


def noise(samples, seed=0, size=20):
    return np.random.default_rng(seed).normal(0, size, samples)


def spike_at(seconds, rate, length, height=-500):
    values = np.zeros(round(length * rate))
    values[round(seconds * rate)] = height
    return values


def stamps(onsets, notes=None):
    """One annotation signal: each record's time, then any raw lists given for that record."""
    return [f"+{t}\x14\x14\0".encode() + (notes or {}).get(i, b"") for i, t in enumerate(onsets)]


def write_edf(path, signals, records, *, seconds=1, annotations=(), bdf=False, **header):
    width = 3 if bdf else 2
    rows = [(s["label"], s["unit"], s["ranges"], _digital(s, records, width)) for s in signals]
    for lists in annotations:
        size = width * (max(map(len, lists)) // width + 1)
        label = "BDF Annotations" if bdf else "EDF Annotations"
        rows.append(
            (label, "", (-1, 1, -32768, 32767), [part.ljust(size, b"\0") for part in lists])
        )
    fixed = {
        "version": (b"\xffBIOSEMI" if bdf else "0", 8),
        "patient": ("X X X X", 80),
        "recording": ("", 80),
        "date": ("02.03.21", 8),
        "time": ("10.00.00", 8),
        "size": (256 * (len(rows) + 1), 8),
        "reserved": ("EDF+C" if annotations else "", 44),
        "stated": (records, 8),
        "length": (seconds, 8),
        "count": (len(rows), 4),
    }
    content = [_field(header.get(name, value), size) for name, (value, size) in fixed.items()]
    columns = [
        (label, "", unit, *ranges, "", len(data[0]) // width if data else 1, "")
        for label, unit, ranges, data in rows
    ]
    for index, size in enumerate((16, 80, 8, 8, 8, 8, 8, 80, 8, 32)):
        content += [_field(column[index], size) for column in columns]
    content += [data[record] for record in range(records) for *_, data in rows]
    path.write_bytes(b"".join(content))
    return path


def _field(value, size):
    return (value if isinstance(value, bytes) else str(value).encode()).ljust(size)


def _digital(signal, records, width):
    try:
        low, high, digital_low, digital_high = map(float, signal["ranges"])
        steps = (signal["values"] - low) * (
            (digital_high - digital_low) / (high - low)
        ) + digital_low
    except (ValueError, ZeroDivisionError):
        steps = signal["values"]
    stored = np.rint(steps).astype("<i4").view(np.uint8).reshape(-1, 4)[:, :width]
    return [part.tobytes() for part in np.split(stored, records)] if records else []
