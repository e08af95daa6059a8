"""Unsupervised detection by factorising line length (Baud et al. 2017)."""

from ied_viewer.detectors.nnmf.bases import Bases, revise_model
from ied_viewer.detectors.nnmf.detector import Nnmf, NnmfDetection
from ied_viewer.detectors.nnmf.peaks import Peaks
from ied_viewer.detectors.nnmf.scan import read_activations, scan_peaks

__all__ = [
    "Bases",
    "Nnmf",
    "NnmfDetection",
    "Peaks",
    "read_activations",
    "revise_model",
    "scan_peaks",
]
