"""The streaming scan: classify candidates, and keep one mark a discharge, on its peak."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ied_viewer.algorithms.arrays import Floats, Ints
from ied_viewer.detectors.learning.step1_reading.signal import Signal, Stretch, sharpness_at
from ied_viewer.detectors.learning.step2_candidates.stages import Stage, local_maxima
from ied_viewer.progress import Progress
from ied_viewer.review import Mark

FLOOR = 0.05
_VALUES_PER_BATCH = 1_000_000
_SLIDING_BLOCK_SECONDS = 20.0
_INVOLVED_SHARE = 0.5


@dataclass(frozen=True)
class Scanner:
    """A model applied to one recording. `classify` gives the confidence of each segment."""

    signal: Signal
    stage: Stage
    classify: Callable[[Floats], Floats]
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
            centres = self._to_peaks(stretch, samples) if self.stage.on_peaks else samples
            result[batch] = self._confidences(stretch, centres)
        return result

    def _confidences(self, stretch: Stretch, samples: Ints) -> Floats:
        shape = self.stage.shape
        step = max(_VALUES_PER_BATCH // (len(stretch.data) * shape.length), 1)
        result = np.empty(len(samples))
        for first in range(0, len(samples), step):
            batch = slice(first, first + step)
            result[batch] = self.classify(stretch.cut(samples[batch], shape.before, shape.after))
        return result

    def _to_peaks(self, stretch: Stretch, samples: Ints) -> Ints:
        half = self.stage.shape.before
        return samples + self.stage.offsets_to_peak(stretch.cut(samples, half, half), half)

    def _marks_in(self, stretch: Stretch) -> list[Mark]:
        core, spacing = stretch.core, self.stage.shape.samples(self.separation)
        samples = self.stage.find(stretch.data)[0]
        context = spacing + self.stage.shape.before
        samples = samples[(samples >= core.start - context) & (samples < core.stop + context)]
        confidence = np.zeros(stretch.data.shape[1])
        confidence[samples] = self._confidences(stretch, samples)
        # A single tree gives a run of equal windows; the middle of the run is the best guess.
        support = np.convolve(confidence, np.bartlett(self.stage.shape.before), "same")
        best = local_maxima(confidence + 1e-6 * support, spacing)
        best = best[confidence[best] >= FLOOR]
        peaks = best if self.stage.on_peaks else self._to_peaks(stretch, best)
        kept = (peaks >= core.start) & (peaks < core.stop)
        return self._describe(stretch, peaks[kept], confidence[best[kept]])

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
