"""Detect and review interictal epileptiform discharges in EEG.

The names in `__all__` and the `estimators` module are the public interface. Everything else in
the subpackages is internal.
"""

import importlib
from types import ModuleType
from typing import TYPE_CHECKING

from ied_viewer.api.detection import detect
from ied_viewer.api.evaluation import evaluate
from ied_viewer.api.model import Model, load_model
from ied_viewer.api.reviews import findings, read_review
from ied_viewer.api.training import train
from ied_viewer.errors import IedViewerError, IedViewerWarning
from ied_viewer.exchange.mne_annotations import from_annotations, to_annotations
from ied_viewer.recording.opening import open_recording
from ied_viewer.review import Mark, Status

__all__ = [
    "IedViewerError",
    "IedViewerWarning",
    "Mark",
    "Model",
    "Status",
    "detect",
    "evaluate",
    "findings",
    "from_annotations",
    "load_model",
    "open_recording",
    "read_review",
    "to_annotations",
    "train",
]

# Hidden from type checkers, which would otherwise accept any misspelt name.
if not TYPE_CHECKING:

    def __getattr__(name: str) -> ModuleType:
        """`estimators` loads scikit-learn, so it waits until it is used."""
        if name != "estimators":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return importlib.import_module(f"{__name__}.{name}")
