"""The networks of a model: for each training subject a generator and an EEGNet (thesis, 8.3.4)."""

from functools import cached_property

import numpy as np
import torch

from ied_viewer.algorithms.arrays import Arrays, Floats
from ied_viewer.detectors.learning.step3_examples.segments import Examples
from ied_viewer.detectors.learning.step5_classifying.views import with_prefix, without_prefix
from ied_viewer.detectors.mapping.deep.eegnet import EegNet
from ied_viewer.detectors.mapping.deep.generator import Sizes
from ied_viewer.detectors.mapping.deep.layers import restored
from ied_viewer.detectors.mapping.deep.training import ARCHITECTURES, train_classifier
from ied_viewer.progress import SILENT, Progress

_BATCH = 128


class _Member:
    def __init__(self, architecture: str, generator: Arrays, classifier: Arrays) -> None:
        self._sizes = Sizes(*generator["sizes"].tolist())
        self._generator = restored(lambda: ARCHITECTURES[architecture](self._sizes), generator)
        self._inputs = generator["inputs"].reshape(self._sizes.inputs, -1).astype(np.float32)
        self._microvolts = float(generator["microvolts"])
        self._classifier_arrays = classifier

    def translate(self, segments: Floats, progress: Progress = SILENT) -> Floats:
        parts = []
        for first in range(0, len(segments), _BATCH):
            progress(first / len(segments))
            scalp = torch.from_numpy(self._inputs @ segments[first : first + _BATCH])
            parts.append(self._generator(scalp).numpy() * self._microvolts)
        return np.concatenate(parts)

    def confidence(self, segments: Floats) -> Floats:
        estimates = self.translate(segments) * float(self._classifier_arrays["gain"])
        batches = torch.from_numpy(estimates).split(_BATCH)
        return torch.cat([self._classifier(batch) for batch in batches]).sigmoid().numpy()

    @cached_property
    def _classifier(self) -> EegNet:
        filters = len(self._classifier_arrays["temporal"])
        return restored(lambda: EegNet(self._sizes.outputs, filters), self._classifier_arrays)


class Ensemble:
    """Segments are n × scalp channels × 64. Several threads may use it at once."""

    def __init__(self, architecture: str, arrays: Arrays) -> None:
        self._members = [
            _Member(
                architecture,
                without_prefix(f"generator{member}", arrays),
                without_prefix(f"eegnet{member}", arrays),
            )
            for member in range(max(int(arrays["members"]), 1))
        ]

    def fit_classifiers(
        self, examples: Examples, filters: int, steps: int, progress: Progress
    ) -> Arrays:
        """Each EEGNet learns from what its generator makes of every subject's examples."""
        arrays: Arrays = {}
        for index, member in enumerate(self._members):
            step = progress.part(index / len(self._members), (index + 1) / len(self._members))
            estimates = member.translate(examples.segments, step.part(0, 0.3))
            own = train_classifier(estimates, examples.labels, filters, steps, step.part(0.3, 1))
            arrays |= with_prefix(f"eegnet{index}", own)
        return arrays

    def translate(self, segments: Floats) -> Floats:
        """The mean of the members' estimates, in microvolts."""
        return np.asarray(np.mean([m.translate(segments) for m in self._members], axis=0))

    def confidence(self, segments: Floats) -> Floats:
        """The mean of the members' probabilities."""
        return np.asarray(np.mean([m.confidence(segments) for m in self._members], axis=0))
