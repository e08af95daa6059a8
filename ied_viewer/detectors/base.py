"""What every detector is."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from typing import Generic, TypeVar

from ied_viewer.detectors.model import Model
from ied_viewer.detectors.parameters import Parameters
from ied_viewer.errors import IedViewerError
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording import Recording
from ied_viewer.review import Mark

DEFAULT_THRESHOLD = 0.5

P = TypeVar("P", bound=Parameters)
# Takes further marks, in time order, while the detection goes on. The final ones may differ.
Offer = Callable[[Sequence[Mark]], None]


class TooFewMarks(IedViewerError):
    """Training needs more marks; the message says how many."""


@dataclass(frozen=True)
class MarkedRecording:
    """Training material. Marks outside the recording's spans, and candidates, are not labels.

    `complete` says that the unmarked EEG is free of discharges.
    """

    recording: Recording
    marks: Sequence[Mark]
    complete: bool = False


@dataclass(frozen=True)
class Detection:
    """Every candidate in time order, what the user should be told, and what was learnt."""

    marks: list[Mark]
    messages: tuple[str, ...] = ()
    model: Model | None = None

    @property
    def replaces_candidates(self) -> bool:
        """A detector that explains why it marked nothing leaves another's candidates alone."""
        return bool(self.marks or not self.messages)


class Detector(ABC, Generic[P]):
    """A method and its settings. It keeps no state: what it learns is a `Model`."""

    parameter_type: type[P]

    def __init__(self, name: str, parameters: P) -> None:
        self.name = name
        self.parameters = parameters

    def check(self, recording: Recording) -> None:
        """Raise `IedViewerError` if no marks could make this recording fit to train on."""

    @abstractmethod
    def train(self, examples: Sequence[MarkedRecording], progress: Progress = SILENT) -> Model:
        """Learn from recordings, or raise `IedViewerError` saying what is missing."""

    @abstractmethod
    def detect(
        self, recording: Recording, model: Model | None = None, progress: Progress = SILENT
    ) -> Detection:
        """Find candidates. `model` is None only for detectors that need no marks."""

    def detect_early(
        self, recording: Recording, model: Model | None, progress: Progress, offer: Offer | None
    ) -> Detection:
        """The same result. A detector that can, calls `offer` on the way."""
        return self.detect(recording, model, progress)


def require_torch(what: str) -> None:
    if find_spec("torch") is None:
        raise IedViewerError(
            f"{what} needs PyTorch, which comes with the `deep` extra. "
            'Run `pip install ".[deep]"` in the checkout of IED Viewer.'
        )
