"""Half-wave candidates, locality preserving projections and an SVM (Zacharaki et al. 2016)."""

from ied_viewer.detectors.lpp_svm.detector import LppSvm

__all__ = ["LppSvm"]
