"""The first choice for any recording: it needs no marks and no settings."""

from ied_viewer.detectors.auto.detector import Auto

__all__ = ["Auto"]
