"""LPP + SVM."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ied_viewer.algorithms.arrays import Bools, Floats, Ints
from ied_viewer.detectors.lpp_svm.detector import leading_waveforms
from ied_viewer.estimators.epochs import BadInput
from ied_viewer.estimators.labels import one_each
from ied_viewer.estimators.segments import SegmentEstimator

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(eq=False, repr=False, kw_only=True)
class LPPSVM(SegmentEstimator):
    """Locality preserving projections and an SVM (Zacharaki et al., Brain Informatics 2016).

    The channels are combined into one trace for each focus. Its waveform x is embedded as Aᵀx
    (equations 1 to 3), and classified there.

    Parameters
    ----------
    sfreq : float | None
        The sampling rate in Hz. Epochs bring their own.
    preset : "default" | "paper"
        Gives every setting that is None.
    peak : int | None
        The sample of the peak in each epoch. None finds it.
    pos_label : object
        The label of a discharge. None takes 1 against 0 or −1, or the class that stands out.
    low, high, classifier, extra_features
        As the detector's settings.
    dimensions, foci
        Those of the embedding, where 0 estimates them, and the most foci.

    Attributes
    ----------
    temporal_filters_ : 31 × dimensions
        A, at `times_`.
    temporal_factors_ : 31 × dimensions
        The waveform that each dimension stands for. Look at these, and not at the filters.
    spatial_factors_ : channels × foci
        The field of each focus.
    """

    _detector = "lpp-svm"

    dimensions: int | None = None
    foci: int | None = None

    def plot_candidates(self, X: Any, y: Any, *, show: bool = True) -> "Figure":
        """Where the waveforms of true and false candidates run, and their means (Fig. 5)."""
        from ied_viewer.estimators.plots import plot_candidates

        epochs = self._read(X)
        y = one_each(y, len(epochs))
        if set(y.tolist()) != set(self.classes_.tolist()):
            raise BadInput(f"y must have both classes of the fit, {self.classes_.tolist()}.")
        waveforms = leading_waveforms(self._segments(epochs), self._learnt["candidates.weights"])
        return plot_candidates(self.times_, waveforms, np.asarray(y == self.pos_label_), show)

    def _learn(self, epochs: Floats, is_discharge: Bools, scores: Ints | None = None) -> None:
        super()._learn(epochs, is_discharge)
        self.temporal_filters_ = self._learnt["temporal_factors"].copy()
