"""One trace for each focus, and the candidates on those traces."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import uniform_filter1d

from ied_viewer.algorithms.arrays import Bools, Floats, Ints
from ied_viewer.algorithms.half_waves import HalfWaves, half_waves
from ied_viewer.detectors.learning.step1_reading.signal import sharpness
from ied_viewer.detectors.learning.step2_candidates.stages import Stage, local_maxima

_SPACING_SECONDS = 0.1
_BASELINE_SECONDS = 1.0
_MINOR_SHARE = 0.08
_SHOWN_SHARE = 0.45
_LONGEST_FALL_SECONDS = 0.2
_LONGEST_RISE_SECONDS = 0.15
#: The least and greatest A1, then A2, in microvolts (the paper's Table 1).
PUBLISHED_LIMITS = np.array([[20.0, 500.0], [50.0, 500.0]], np.float32)


def mean_of_best(fields: Floats, channels: int) -> Floats:
    """Foci × channels: weights that average each field's largest channels, in one polarity."""
    size = np.abs(fields)
    weights = np.sign(fields) * (size >= np.sort(size, axis=1)[:, -channels:][:, :1])
    return np.asarray(weights / (np.abs(weights).sum(axis=1, keepdims=True) + 1e-12), np.float32)


def needed_foci(depths: Floats, owners: Ints) -> list[int]:
    """Leave out a minor focus whose marks also show on a busier one's trace.

    Its field is that of an artefact which came with a discharge. `depths` is marks × foci,
    the busiest first, and `owners` gives each mark's focus.
    """
    kept: list[int] = []
    usual: list[float] = []
    for focus in np.unique(owners).tolist():
        own = depths[owners == focus]
        minor = bool(kept) and len(own) <= np.ceil(_MINOR_SHARE * len(depths))
        if not minor or np.median((own[:, kept] / usual).max(axis=1)) < _SHOWN_SHARE:
            kept.append(focus)
            usual.append(max(float(np.median(own[:, focus])), 1e-6))
    return kept


def remove_baseline(signal: Floats, rate: float) -> Floats:
    """Subtract the smoothed means of overlapping seconds (section 2.1)."""
    width = round(_BASELINE_SECONDS * rate) | 1
    corrected: Floats = signal - uniform_filter1d(uniform_filter1d(signal, width), width)
    return corrected


@dataclass(frozen=True)
class FocusTraces(Stage):
    """Minima 100 ms apart whose half-waves are like a spike's, on any trace.

    Arrays: `weights` and unit `fields`, each traces × channels; and either `limits` on the
    half-waves' amplitudes, or a `threshold` on their sharpness. `corrected` says that the signal
    comes without its baseline.
    """

    corrected: bool = False

    def traces(self, signal: Floats) -> Floats:
        """… × channels × samples to … × traces × samples."""
        traces: Floats = self.arrays["weights"] @ signal
        return traces

    def strength(self, signal: Floats) -> Floats:
        deepest: Floats = -self._pointed(self.traces(signal)).min(axis=-2)
        return deepest

    def find(self, signal: Floats) -> tuple[Ints, Floats]:
        traces = self.traces(signal)
        if "limits" in self.arrays and not self.corrected:
            traces = remove_baseline(traces, self.shape.rate)
        depths = -self._pointed(traces)
        strength = depths.max(axis=0)
        # Traces of several foci compete here, so that the full spacing would hide too much.
        spacing = _SPACING_SECONDS / min(len(traces), 2)
        minima = local_maxima(strength, self.shape.samples(spacing) - 1)
        minima = minima[strength[minima] > self.arrays.get("threshold", -np.inf)]
        leading = depths[:, minima].argmax(axis=0)
        passed = np.zeros(len(minima), bool)
        for row in np.unique(leading):
            passed[leading == row] = self._is_spike(half_waves(traces[row], minima[leading == row]))
        return minima[passed], strength[minima[passed]]

    def _pointed(self, traces: Floats) -> Floats:
        """Without amplitude limits, sharpness keeps slow troughs from hiding a spike."""
        return traces if "limits" in self.arrays else sharpness(traces, self.shape.rate)

    def _is_spike(self, waves: HalfWaves) -> Bools:
        brief = waves.fall_samples <= self.shape.samples(_LONGEST_FALL_SECONDS)
        brief &= waves.rise_samples <= self.shape.samples(_LONGEST_RISE_SECONDS)
        for amplitude, (least, most) in zip(waves, self.arrays.get("limits", ()), strict=False):
            brief &= (amplitude >= least) & (amplitude <= most)
        return brief
