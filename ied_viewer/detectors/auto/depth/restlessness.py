"""A sharp wave means less at a site whose background keeps coming close to one."""

from typing import NamedTuple

import numpy as np

from ied_viewer.algorithms.arrays import Floats

STRETCH_FRAMES = 50
_REACH_SECONDS = 30.0
_SPIKE_LOGIT = -1.0
_QUANTILE = 0.9
_FEWEST_STRETCHES = 5
_CALMEST, _USUAL, _MOST = -11.0, -6.0, -4.0


class Highs(NamedTuple):
    """The highest log-odds in each stretch (sites × stretches), and when the stretches start."""

    times: Floats
    logits: Floats

    @property
    def known_until(self) -> float:
        """No later stretch can change the restlessness before this time."""
        return float(self.times.max(initial=0)) - _REACH_SECONDS

    def followed_by(self, later: "Highs") -> "Highs":
        """Without the stretches that bear only on times before `known_until`."""
        kept = self.times >= self.known_until - _REACH_SECONDS
        pairs = zip(self, later, strict=True)
        return Highs(*(np.concatenate([own[..., kept], new], axis=-1) for own, new in pairs))

    def restlessness(self, site: int, time: float) -> float:
        """How much higher than is usual the stretches nearby reach, leaving out the spikes."""
        first, last = np.searchsorted(self.times, [time - _REACH_SECONDS, time + _REACH_SECONDS])
        nearby = self.logits[site, first:last]
        background = nearby[nearby <= _SPIKE_LOGIT]
        if len(background) < _FEWEST_STRETCHES:
            return 0.0
        return float(np.clip(np.quantile(background, _QUANTILE), _CALMEST, _MOST)) - _USUAL
