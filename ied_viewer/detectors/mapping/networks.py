"""What the GANs and autoencoders share: a generator's estimate is classified by EEGNet."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from ied_viewer.algorithms.arrays import Arrays, Floats
from ied_viewer.detectors.base import Detection, require_torch
from ied_viewer.detectors.learning.step3_examples.gathering import Material
from ied_viewer.detectors.learning.step3_examples.segments import Examples
from ied_viewer.detectors.learning.step5_classifying.views import View, with_prefix
from ied_viewer.detectors.mapping.base import Translation, Translator, TranslatorParameters
from ied_viewer.detectors.mapping.pairs import WIDE, Pairs, input_matrix, subject_groups
from ied_viewer.detectors.model import Model
from ied_viewer.detectors.parameters import option
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording import Recording

if TYPE_CHECKING:
    from ied_viewer.detectors.mapping.deep.ensemble import Ensemble


def width_option(paper: int) -> int:
    return option(16, "Filters in a generator's first layer", limits=(2, 128), paper=paper)


def filters_option(paper: int) -> int:
    return option(16, "Filters in EEGNet's first layer", limits=(1, 256), paper=paper)


def inputs_option(paper: str) -> str:
    choices = ("whitened", "all", "frontotemporal")
    return option("whitened", "Scalp channels given to a generator", choices=choices, paper=paper)


@dataclass(frozen=True, kw_only=True)
class NetworkParameters(TranslatorParameters):
    extra_features: bool = False
    classifier: str = "eegnet"
    features: int = 0
    steps: int = option(700, "Batches that train a generator", limits=(1, 10**6))
    width: int = width_option(paper=16)
    mixed: bool = True
    inputs: str = inputs_option(paper="all")
    latent: int = 0
    classifier_steps: int = option(300, "Batches that train an EEGNet", limits=(1, 10**6))
    filters: int = filters_option(paper=16)
    members: int = option(8, "Most subjects' models to average", limits=(1, 64), paper=64)


class NetworkTranslator(Translator[NetworkParameters]):
    """Each subject has a generator, and an EEGNet for what it makes. Their answers are averaged."""

    architecture: ClassVar[str]
    decomposed = 0.9
    odds = 0.2

    def __init__(self, name: str, parameters: NetworkParameters) -> None:
        require_torch(name)
        super().__init__(name, parameters)

    def views(self) -> Sequence[View]:
        return ()

    def decompose(self, material: Material, progress: Progress) -> Arrays:
        contacts = self.choose_contacts(material, progress.part(0, 0.01))
        groups = subject_groups(material.examples, self.parameters.members)
        learnt: Arrays = {
            "estimated_channels": np.array(contacts),
            "members": np.array(len(groups)),
        }
        for member, group in enumerate(groups):
            share = progress.part(member / len(groups), (member + 1) / len(groups))
            step = share.part(0, 1, f"Training generator {member + 1} of {len(groups)}")
            generator = self.fit_generator(material, contacts, group, step)
            learnt |= with_prefix(f"generator{member}", generator)
        return learnt

    def fit_generator(
        self, material: Material, contacts: Sequence[str], examples: Examples, progress: Progress
    ) -> Arrays:
        """One member's generator, from its own subject's examples."""
        from ied_viewer.detectors.mapping.deep.generator import Sizes
        from ied_viewer.detectors.mapping.deep.training import train_generator

        scalp = self.scalp(material, examples, WIDE, progress.part(0, 0.02))
        depth = self.intracranial(material, contacts, examples, WIDE, progress.part(0.02, 0.04))
        settings = self.parameters
        pairs = Pairs(scalp, depth, examples.labels, settings.augment)
        inputs = input_matrix(settings.inputs, material.channels, scalp[~examples.labels])
        lanes = 1 if settings.mixed else len(inputs)
        sizes = Sizes(len(inputs), len(contacts), settings.width, lanes, settings.latent)
        step = progress.part(0.04, 1)
        return train_generator(self.architecture, sizes, pairs, inputs, settings.steps, step)

    def fit_views(self, examples: Examples, learnt: Arrays, progress: Progress = SILENT) -> Arrays:
        settings, ensemble = self.parameters, self._ensemble(learnt)
        return ensemble.fit_classifiers(
            examples, settings.filters, settings.classifier_steps, progress
        )

    def classify(self, segments: Floats, learnt: Arrays) -> Floats:
        return self._ensemble(learnt).confidence(segments)

    def ready(self, learnt: Arrays, trial: Floats) -> Callable[[Floats], Floats]:
        ensemble = self._ensemble(learnt)
        ensemble.confidence(trial)
        return ensemble.confidence

    def effort(self, learnt: Arrays) -> float:
        return max(float(learnt["members"]), 1)

    def translation(self, learnt: Arrays) -> Translation:
        return self._ensemble(learnt).translate

    def detect(
        self, recording: Recording, model: Model | None = None, progress: Progress = SILENT
    ) -> Detection:
        from ied_viewer.detectors.threads import one_thread

        with one_thread():
            return super().detect(recording, model, progress)

    def _ensemble(self, learnt: Arrays) -> "Ensemble":
        from ied_viewer.detectors.mapping.deep.ensemble import Ensemble

        return Ensemble(self.architecture, learnt)
