"""The papers' methods as scikit-learn estimators, for epochs with the peak at one sample in all.

They run the detectors' own code. Only the names in `__all__` are public.
"""

from ied_viewer.estimators.common_features import CFA, SCFA
from ied_viewer.estimators.lpp_svm import LPPSVM
from ied_viewer.estimators.nnmf import NNMF
from ied_viewer.estimators.tensors import SCA, SCAIEDP, SMCA, TCA, TCASCA

__all__ = ["CFA", "LPPSVM", "NNMF", "SCA", "SCAIEDP", "SCFA", "SMCA", "TCA", "TCASCA"]
