"""A hospital's own model, which `auto` uses in place of the shipped one."""

from pathlib import Path

from ied_viewer.detectors.model import Model, load_model
from ied_viewer.detectors.run import DEFAULT_DETECTOR
from ied_viewer.errors import IedViewerError
from ied_viewer.settings import Settings

SHIPPED = "shipped"


def default_model_path() -> Path | None:
    chosen = Settings.load().auto_model
    return Path(chosen) if chosen else None


def default_model(detector: str) -> tuple[Model | None, list[str]]:
    """The model that this detector takes when none is named, and what to say about it."""
    if detector != DEFAULT_DETECTOR or not (path := default_model_path()):
        return None, []
    try:
        return _load(path), [f"{detector} uses your default model, {path.name}."]
    except IedViewerError as error:
        # Falling back in silence would change a patient's marks unnoticed.
        raise IedViewerError(
            f"{error} It is your default model. Choose another in the Detect menu, "
            f"or run `ied-viewer default-model {SHIPPED}`."
        ) from error


def set_default_model(settings: Settings, path: Path | None) -> str:
    """Returns what to tell the user. The file stays where it is, so a unit can share one."""
    if path:
        _load(path)
    settings.update(auto_model=str(path.absolute()) if path else "")
    return describe_default(path)


def describe_default(path: Path | None) -> str:
    return f"{DEFAULT_DETECTOR} uses {path or 'the shipped model'}."


def _load(path: Path) -> Model:
    model = load_model(path)
    if model.detector != DEFAULT_DETECTOR:
        raise IedViewerError(
            f"{path.name} is a model of {model.detector}, and only one of {DEFAULT_DETECTOR} can "
            f"be the default. Make one with `ied-viewer train --detector {DEFAULT_DETECTOR}`."
        )
    return model
