"""Where in a recording the accepted kinds of discharge may have been missed."""

from collections.abc import Sequence

import numpy as np
from scipy import ndimage, signal

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.analysis.learn.examples import Template
from ied_viewer.analysis.learn.signatures import AFTER, BEFORE, Describer
from ied_viewer.progress import Progress
from ied_viewer.recording.blocks import Block, map_blocks

APART_SECONDS = 0.25
_FEWEST_MARKS = 2
_STANDS_OUT = 4.5
_MAD_TO_SPREAD = 1.48


def search(describer: Describer, templates: Sequence[Template], progress: Progress) -> Floats:
    """The times at which a template's matched filter stands out from its usual output."""
    filters = []
    for template in templates:
        if template.count >= _FEWEST_MARKS:
            fields, _, shapes = np.linalg.svd(template.wave, full_matrices=False)
            filters.append((fields[:, 0], shapes[0]))
    if not filters:
        return np.empty(0)

    def peaks_in(block: Block) -> Floats:
        data = describer.whiten(block.data)
        best = np.zeros(data.shape[1])
        for field, shape in filters:
            output = ndimage.correlate1d(field @ data, shape, origin=BEFORE - (BEFORE + AFTER) // 2)
            spread = _MAD_TO_SPREAD * np.median(np.abs(output))
            best = np.maximum(best, output / max(spread, 1e-3))
        peaks, _ = signal.find_peaks(best, _STANDS_OUT, distance=APART_SECONDS * block.rate)
        times: Floats = block.times[peaks[(peaks >= block.core.start) & (peaks < block.core.stop)]]
        return times

    return np.concatenate(list(map_blocks(peaks_in, describer.reader, margin=1, progress=progress)))
