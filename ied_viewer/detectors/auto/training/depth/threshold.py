"""Setting the intracranial network's confidence on real EEG that it has not seen."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ied_viewer.detectors.auto.depth.chains import chain_channels
from ied_viewer.detectors.auto.depth.events import LOWEST_LOGIT, find_events
from ied_viewer.detectors.auto.layers import Weights
from ied_viewer.recording.opening import open_recording

# Two an hour on each site of cortex that was judged normal, of which some are true spikes.
_MARKS_A_SITE_MINUTE = 1 / 30
# Or one patient's odd rhythm would set the threshold for everyone.
_MOST_OF_ONE_RECORDING = 3


def with_threshold_set(weights: Weights, normal: Sequence[Path]) -> Weights:
    """Shifted so that even odds give that many marks in these recordings."""
    logits, site_minutes = [LOWEST_LOGIT], 0.0
    for path in normal:
        recording = open_recording(path)
        chains = chain_channels(recording.eeg_channels())
        own = sorted(event.logit for event in find_events(recording, chains, weights))
        logits += own[-_MOST_OF_ONE_RECORDING:]
        site_minutes += len(chains.sites) * recording.recorded_seconds / 60
    allowed = int(_MARKS_A_SITE_MINUTE * site_minutes)
    excess = sorted(logits, reverse=True)[: allowed + 1][-1]
    return {**weights, "verdict_bias": weights["verdict_bias"] - np.array([excess, 0], np.float32)}
