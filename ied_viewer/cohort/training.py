"""Training a model, as the command and the Python function both do it."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ied_viewer.cohort.sources import Source, narrowed
from ied_viewer.default_model import default_model_path
from ied_viewer.detectors.base import Detector, MarkedRecording, require_torch
from ied_viewer.detectors.model import Model, load_model
from ied_viewer.detectors.parameters import Value
from ied_viewer.detectors.registry import Needs, create_detector, find_entry
from ied_viewer.detectors.run import DEFAULT_DETECTOR
from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.destination import check_destination
from ied_viewer.exchange.event_labels import Tell
from ied_viewer.exchange.importing import IMPORT_SUFFIXES
from ied_viewer.files import check_writable
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording.opening import RECORDING_SUFFIXES

if TYPE_CHECKING:
    from ied_viewer.cohort.adaptation import Adaptation


class Trained(NamedTuple):
    """`unmarked` counts the recordings that gave no marks. Only `auto` has an `adaptation`."""

    model: Model
    unmarked: int
    adaptation: "Adaptation | None" = None


def needs_marks(detector: str) -> bool:
    """To be trained, that is: `auto` detects without."""
    return find_entry(detector).needs is not Needs.NOTHING or detector == DEFAULT_DETECTOR


def learner_for(
    detector: str, preset: str, settings: Mapping[str, Value], *, complete: bool
) -> Detector[Any]:
    if complete and hasattr(find_entry(detector).load().parameter_type, "doubt_unmarked"):
        settings = {"doubt_unmarked": False, **settings}
    return create_detector(detector, preset, settings)


def train_on(
    learner: Detector[Any],
    sources: Sequence[Source],
    *,
    channels: Sequence[str],
    until: float | None,
    complete: bool,
    tell: Tell,
    output: Path | None = None,
    progress: Progress = SILENT,
) -> Trained:
    """Nothing is written. An `output` that is one of the inputs stops the work at its start."""
    by_path, required = {source.path: source for source in sources}, needs_marks(learner.name)
    lists = [source.marks for source in sources if isinstance(source.marks, Path)]
    remarks: dict[str, None] = {}  # each once, though a recording may be read again

    def read(path: Path) -> MarkedRecording:
        marked = by_path[path].read(remarks.setdefault, required=required, complete=complete)
        if output:
            check_destination(output, [*lists, *marked.recording.files])
        return narrowed(marked, channels, until)

    if learner.name == DEFAULT_DETECTOR:
        from ied_viewer.cohort.adaptation import adapt_to_cohort

        require_torch(f"Training {learner.name}")
        adaptation = adapt_to_cohort(learner, list(by_path), read, progress)
        for remark in remarks:
            tell(remark)
        return Trained(adaptation.model, len(adaptation.unused), adaptation)
    examples = [read(path) for path in by_path]
    for remark in remarks:
        tell(remark)
    unmarked = sum(not example.marks for example in examples) if required else 0
    model = learner.train(examples, progress)
    for note in model.notes:
        tell(note)
    return Trained(model, unmarked)


def check_model_destination(output: Path, *, only_over_models: bool = False) -> None:
    """`only_over_models` is for a caller who cannot say which files the model was made from."""
    check_writable(output)
    check_destination(output)
    if not output.is_file() or not output.stat().st_size:
        return
    if output.name.lower().endswith((*RECORDING_SUFFIXES, *IMPORT_SUFFIXES)):
        raise IedViewerError(
            f"{output.name} is a recording or a list, which is never written to. Rename the model."
        )
    if (default := default_model_path()) and default.exists() and default.samefile(output):
        raise IedViewerError(
            f"{output.name} is your default model, and the new one may be worse. Train under "
            "another name, and then choose with `ied-viewer default-model`."
        )
    if only_over_models:
        try:
            load_model(output)
        except IedViewerError as error:
            raise IedViewerError(
                f"{output.name} cannot be read as a model, so it is not replaced. Rename the model."
            ) from error
