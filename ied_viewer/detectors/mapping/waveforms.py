"""The time course of discharges, which is far clearer intracranially than on the scalp."""

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.algorithms.cp import peak_signs
from ied_viewer.algorithms.tucker import leading_vectors

_WAVEFORMS = 3


def leading_waveforms(discharges: Floats) -> Floats:
    """From discharges × contacts × samples, the three strongest waveforms: samples × 3."""
    waveforms = leading_vectors(discharges, 2, _WAVEFORMS)
    return (waveforms * peak_signs(waveforms)).astype(np.float32)
