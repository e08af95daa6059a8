"""Detect and review interictal epileptiform discharges in EEG.

The names in `__all__` are the public interface. Everything in the subpackages is internal.
"""

from ied_viewer.api import detect
from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.mne_annotations import from_annotations, to_annotations
from ied_viewer.recording.opening import open_recording
from ied_viewer.review import Mark, Status

__all__ = [
    "IedViewerError",
    "Mark",
    "Status",
    "detect",
    "from_annotations",
    "open_recording",
    "to_annotations",
]
