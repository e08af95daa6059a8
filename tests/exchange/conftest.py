from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest

from ied_viewer.recording.memory import from_array


@pytest.fixture(scope="session")
def night():
    """Two hours at 100 Hz from 23:30, so that it crosses midnight."""
    silence = np.broadcast_to(np.float32(0), (4, 720_000))
    recording = from_array(silence, 100.0, ["EEG T3-Ref", "EEG F7-Ref", "EEG Fp1-Ref", "L'1"])
    return replace(recording, start=datetime(2021, 3, 2, 23, 30))


@pytest.fixture(scope="session")
def stored_edf():
    """Writes a small EDF byte by byte, so that it owes nothing to the code under test."""

    def write(
        path,
        *,
        stamps=range(10),
        notes=b"",
        kind="EDF+C",
        patient="X X X X",
        recording="Startdate 02-MAR-2021 X X X",
        start="02.03.2110.00.00",
        labels=("EEG T3-Ref", "EEG F7-Ref"),
    ):
        width = 3 if path.suffix == ".bdf" else 2
        top = 2 ** (8 * width - 1)
        signals = [(name, "cup", "uV", -500, 500, -top, top - 1, "HP:1", 64, "") for name in labels]
        if "+" in kind:  # between the signals, where a careless copy would trip
            notes_signal = (f"{kind[:3]} Annotations", "", "", -1, 1, -top, top - 1, "", 120, "")
            signals.insert(1, notes_signal)
        fixed = [
            ("\xffBIOSEMI" if width == 3 else "0", 8),
            (patient, 80),
            (recording, 80),
            (start, 16),
            (256 * (len(signals) + 1), 8),
            (kind, 44),
            (len(stamps), 8),
            (1 if labels else 0, 8),
            (len(signals), 4),
        ]
        sizes = (16, 80, 8, 8, 8, 8, 8, 80, 8, 32)
        fields = fixed + [(s[i], size) for i, size in enumerate(sizes) for s in signals]
        parts = ["".join(str(value).ljust(size) for value, size in fields).encode("latin-1")]
        rng = np.random.default_rng(0)
        for index, stamp in enumerate(stamps):
            lists = f"+{stamp}\x14\x14\0".encode() + (b"" if index else notes)
            parts += [
                lists.ljust(120 * width, b"\0") if s[8] == 120 else rng.bytes(64 * width)
                for s in signals
            ]
        path.write_bytes(b"".join(parts))
        return path

    return write
