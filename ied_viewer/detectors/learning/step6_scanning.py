"""The streaming scan: classify candidates, and keep one mark a discharge, on its peak."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ied_viewer.algorithms.arrays import Floats, Ints
from ied_viewer.detectors.learning.step1_reading.signal import Signal, Stretch, sharpness_at
from ied_viewer.detectors.learning.step2_candidates.stages import Stage, local_maxima
from ied_viewer.progress import Progress
from ied_viewer.review import Mark

Classify = Callable[[Floats], Floats]

FLOOR = 0.05
_VALUES_PER_BATCH = 1_000_000
_SLIDING_BLOCK_SECONDS = 20.0
_INVOLVED_SHARE = 0.5


@dataclass(frozen=True)
class Scanner:
    """A model applied to one recording. `classify` gives the confidence of each segment."""

    signal: Signal
    stage: Stage
    classify: Classify
    detector: str
    separation: float
    effort: float = 1.0

    def scan(self, progress: Progress) -> list[Mark]:
        """Every mark with a confidence above the floor, in time order."""
        # Classifying every window is slow, and a cancel waits for the blocks in hand.
        seconds = None if self.stage.on_peaks else _SLIDING_BLOCK_SECONDS / self.effort
        blocks = self.signal.map(self._marks_in, seconds, progress)
        return [mark for marks in blocks for mark in marks]

    def score(self, times: Floats, progress: Progress) -> Floats:
        """The confidence of the segment at each time, or at the peak beside it."""
        result = np.empty(len(times))
        for batch, stretch, samples in self.signal.around(times, progress):
            centres = _to_peaks(stretch, self.stage, samples) if self.stage.on_peaks else samples
            result[batch] = _confidences(stretch, self.stage, self.classify, centres)
        return result

    def _marks_in(self, stretch: Stretch) -> list[Mark]:
        found = best_peaks(stretch, self.stage, self.classify, self.separation)
        return self._describe(stretch, *found)

    def _describe(self, stretch: Stretch, peaks: Ints, confidences: Floats) -> list[Mark]:
        shape = self.stage.shape
        names = np.array([channel.name for channel in self.signal.reader.channels], object)
        segments = stretch.cut(peaks, shape.before, shape.before)
        prominences = np.abs(sharpness_at(segments, shape.before, shape.rate))
        marks = []
        for peak, confidence, prominence, gains in zip(
            peaks, confidences, prominences, stretch.gains_at(peaks), strict=True
        ):
            # A noisy channel can be larger than the discharge without taking part in it.
            sizes = prominence * gains * (prominence >= _INVOLVED_SHARE * prominence.max())
            order = np.argsort(-sizes)
            involved = tuple(names[order[sizes[order] >= _INVOLVED_SHARE * sizes.max()]])
            mark = Mark(
                round(stretch.start + int(peak) / stretch.rate, 6),
                channel=involved[0],
                channels=involved,
                confidence=round(float(confidence), 6),
                detector=self.detector,
            )
            marks.append(mark)
        return marks


def with_odds(classify: Classify, odds: float) -> Classify:
    """Confidences whose odds are multiplied by a factor."""

    def confidence(segments: Floats) -> Floats:
        share = classify(segments).astype(float)
        return np.asarray(odds * share / (odds * share + 1 - share))

    return confidence


def best_peaks(
    stretch: Stretch, stage: Stage, classify: Classify, separation: float
) -> tuple[Ints, Floats]:
    """The samples in the core that give a mark, and their confidences."""
    core, spacing = stretch.core, stage.shape.samples(separation)
    samples = stage.find(stretch.data)[0]
    context = spacing + stage.shape.before
    samples = samples[(samples >= core.start - context) & (samples < core.stop + context)]
    confidence = np.zeros(stretch.data.shape[1])
    confidence[samples] = _confidences(stretch, stage, classify, samples)
    # A single tree gives a run of equal windows; the middle of the run is the best guess.
    support = np.convolve(confidence, np.bartlett(stage.shape.before), "same")
    best = local_maxima(confidence + 1e-6 * support, spacing)
    best = best[confidence[best] >= FLOOR]
    peaks = best if stage.on_peaks else _to_peaks(stretch, stage, best)
    kept = (peaks >= core.start) & (peaks < core.stop)
    return peaks[kept], confidence[best[kept]]


def _confidences(stretch: Stretch, stage: Stage, classify: Classify, samples: Ints) -> Floats:
    shape = stage.shape
    step = max(_VALUES_PER_BATCH // (len(stretch.data) * shape.length), 1)
    result = np.empty(len(samples))
    for first in range(0, len(samples), step):
        batch = slice(first, first + step)
        result[batch] = classify(stretch.cut(samples[batch], shape.before, shape.after))
    return result


def _to_peaks(stretch: Stretch, stage: Stage, samples: Ints) -> Ints:
    half = stage.shape.before
    return samples + stage.offsets_to_peak(stretch.cut(samples, half, half), half)
