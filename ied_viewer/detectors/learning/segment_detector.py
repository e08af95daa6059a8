"""The base of every detector that learns to classify segments."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import asdict
from functools import partial
from typing import ClassVar, TypeVar

import numpy as np
from threadpoolctl import threadpool_limits

from ied_viewer.algorithms.arrays import Arrays, Floats
from ied_viewer.detectors.base import Detection, Detector, MarkedRecording
from ied_viewer.detectors.learning.settings import LearningParameters, SegmentParameters, Shape
from ied_viewer.detectors.learning.step1_reading.marks import marks_with, require_marks
from ied_viewer.detectors.learning.step1_reading.signal import Signal
from ied_viewer.detectors.learning.step2_candidates import stages
from ied_viewer.detectors.learning.step2_candidates.stages import Stage
from ied_viewer.detectors.learning.step3_examples.gathering import Material, gather
from ied_viewer.detectors.learning.step3_examples.segments import Examples, join
from ied_viewer.detectors.learning.step5_classifying.views import View, with_prefix, without_prefix
from ied_viewer.detectors.learning.step6_scanning import FLOOR, Scanner, with_odds
from ied_viewer.detectors.model import Model
from ied_viewer.errors import IedViewerError
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording import Channel, Recording
from ied_viewer.review import Status

L = TypeVar("L", bound=LearningParameters)
S = TypeVar("S", bound=SegmentParameters)

_STAGE = "candidates"


class Learner(Detector[L]):
    """Trains, scans and scores for a method that brings its own candidate stage."""

    shape: ClassVar[Shape] = Shape()
    #: Whether the published recipe moves its training peaks by up to half a stride.
    jitter: ClassVar[bool] = False
    #: Varied copies make discharges seem common. This factor on the odds takes that back.
    odds: ClassVar[float] = 1.0
    #: The share of training that is done when the decomposition is.
    decomposed: ClassVar[float] = 0.6

    @abstractmethod
    def decompose(self, material: Material, progress: Progress) -> Arrays:
        """Fit the method's decomposition. The arrays go into the model under these names."""

    @abstractmethod
    def views(self) -> Sequence[View]:
        """The features of a segment. With several views, all must call it a discharge."""

    @abstractmethod
    def fit_stage(self, marked: Floats, background: Floats, channels: Sequence[Channel]) -> Stage:
        """Learn where to look, from segments with a mark or a random time in the middle."""

    @abstractmethod
    def load_stage(self, arrays: Arrays) -> Stage:
        """The stage whose `arrays` these are."""

    @property
    def features_kept(self) -> int:
        """How many features of each view the Fisher score keeps; 0 for all."""
        return 0

    def train(self, examples: Sequence[MarkedRecording], progress: Progress = SILENT) -> Model:
        accepted = sum(len(marks_with(example, Status.ACCEPTED)) for example in examples)
        require_marks(self.name, accepted)
        read = 1 - self.decomposed
        reading = progress.part(0, read, "Reading the marks")
        # The matrices are small: BLAS threads would cost more than they gain.
        with threadpool_limits(1):
            material = gather(
                examples, self.parameters, self.shape, self.fit_stage, self.jitter, reading
            )
            learnt = self.learn(material, progress.part(read, 1))
        progress(1.0)
        counts = {"marks": accepted, "strays": material.strays, "recordings": len(examples)}
        return Model(
            detector=self.name,
            parameters=asdict(self.parameters),
            channels=tuple(channel.name for channel in material.channels),
            arrays=learnt,
            facts=asdict(self.shape) | counts | {"notes": self.notes(material, learnt)},
        )

    def learn(self, material: Material, progress: Progress = SILENT) -> Arrays:
        """Every array of a model. The estimators come in here, with segments of their own."""
        # Reading took as long as the classifiers will.
        decomposed = 2 - 1 / self.decomposed
        learnt = self.decompose(material, progress.part(0, decomposed, "Decomposing"))
        learnt |= with_prefix(_STAGE, material.stage.arrays)
        lessons = join([material.examples, material.copies])
        learnt |= self.fit_views(lessons, learnt, progress.part(decomposed, 1, "Training"))
        odds = self.odds if self.parameters.augment else 1.0
        return learnt | {"reference": material.reference, "odds": np.array(odds)}

    def notes(self, material: Material, learnt: Arrays) -> list[str]:
        """What the user should know of the training. A method that cannot afford to decompose
        every discharge gives the number that it took as the array `decomposed`."""
        count = int(material.examples.labels.sum())
        taken = int(learnt.get("decomposed", count))
        said = f"The decomposition took {taken} of {count} discharges, and the classifier all."
        return [*material.notes, said] if taken < count else list(material.notes)

    def fit_views(self, examples: Examples, learnt: Arrays, progress: Progress = SILENT) -> Arrays:
        """Each view's selection and classifier, for a given decomposition."""
        arrays: Arrays = {}
        views = self.views()
        for done, view in enumerate(views):
            step = progress.part(done / len(views), (done + 1) / len(views))
            arrays |= view.fit(
                examples, learnt, self.parameters.classifier, self.features_kept, step
            )
        return arrays

    def classify(self, segments: Floats, learnt: Arrays) -> Floats:
        """The least of the views' confidences, so that at any threshold all must agree."""
        confidence = np.ones(len(segments))
        for view in self.views():
            if len(alive := np.flatnonzero(confidence >= FLOOR)):
                rest = segments if len(alive) == len(segments) else segments[alive]
                own = view.confidence(rest, learnt, self.parameters.classifier)
                confidence[alive] = np.minimum(confidence[alive], own)
        return confidence

    def detect(
        self, recording: Recording, model: Model | None = None, progress: Progress = SILENT
    ) -> Detection:
        marks = self._scanner(recording, model).scan(progress.part(0, 1, "Detecting"))
        return Detection(marks, model.notes if model else (), model)

    def score_times(
        self, recording: Recording, model: Model, times: Floats, progress: Progress = SILENT
    ) -> Floats:
        """The confidence that a discharge peaks at each time, without scanning the rest."""
        return self._scanner(recording, model).score(np.asarray(times, float), progress)

    def ready(self, learnt: Arrays, trial: Floats) -> Callable[[Floats], Floats]:
        """`classify` for one model. Every array is tried, so that damage shows before the scan."""
        for view in self.views():
            view.confidence(trial, learnt, self.parameters.classifier)
        return partial(self.classify, learnt=learnt)

    def effort(self, learnt: Arrays) -> float:
        """How many times slower than usual a segment is classified. Blocks shrink to match."""
        return 1.0

    def _scanner(self, recording: Recording, model: Model | None) -> Scanner:
        if model is None:
            raise IedViewerError(
                f"{self.name} needs a model. Accept some marks, or run `ied-viewer train`."
            )
        arrays = model.arrays
        try:
            trial = np.zeros((1, len(model.channels), self.shape.length), np.float32)
            reference, odds = arrays["reference"].astype(np.float32), float(arrays["odds"])
            stage = self.load_stage(without_prefix(_STAGE, arrays))
            stage.find(reference @ trial[0])
            classify = self.ready(arrays, trial)
        except (KeyError, IndexError, ValueError, TypeError) as error:
            raise IedViewerError(
                f"This model is damaged, or is not for {self.name} with these settings. "
                "Train it again."
            ) from error

        signal = Signal(recording, model.channels, reference, self.parameters, self.shape)
        separation, effort = self.parameters.separation, self.effort(arrays)
        return Scanner(signal, stage, with_odds(classify, odds), self.name, separation, effort)


class SegmentDetector(Learner[S]):
    """A learner with the shared candidate stage. A method supplies `decompose` and `views`."""

    @property
    def features_kept(self) -> int:
        return self.parameters.features

    def fit_stage(self, marked: Floats, background: Floats, channels: Sequence[Channel]) -> Stage:
        return stages.fit_stage(self.parameters.scan, marked, background, self.shape)

    def load_stage(self, arrays: Arrays) -> Stage:
        return stages.load_stage(arrays, self.shape)
