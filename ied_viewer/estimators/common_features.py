"""CFA and SCFA."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ied_viewer.algorithms.segment_features import khatri_rao
from ied_viewer.detectors.scfa import Cfa
from ied_viewer.estimators.epochs import BadInput
from ied_viewer.estimators.segments import SegmentEstimator

if TYPE_CHECKING:
    from collections.abc import Sequence

    from matplotlib.figure import Figure

_MOST_PLOTTED = 6


@dataclass(eq=False, repr=False, kw_only=True)
class CFA(SegmentEstimator):
    """Common feature analysis (Abdi-Sargezeh et al., IEEE Access 2022).

    COBE finds the waveforms S that all discharges share. An epoch X is classified by the kurtosis
    of each row of Sᵀ ⊙ Xᵀ (equations 16 and 22).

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
    features, vectors, epsilon, rank
        The features kept, the most vectors, their greatest misfit, and the waveforms of each
        epoch that count.

    Attributes
    ----------
    temporal_factors_ : 96 × vectors
        S, at `times_`.
    spatial_factors_ : channels × foci
        The field of each focus; None without `extra_features`.
    """

    _detector = "cfa"

    features: int | None = None
    vectors: int | None = None
    epsilon: float | None = None
    rank: int | None = None

    def plot_projection(
        self, X: Any, ch_names: "Sequence[str] | None" = None, *, factor: int = 0, show: bool = True
    ) -> "Figure":
        """Up to 6 epochs before and after their projection on one vector (the paper's Fig. 5)."""
        from ied_viewer.estimators.plots import plot_projection

        epochs = self._read(X)
        if len(epochs) > _MOST_PLOTTED:
            raise BadInput(f"{len(epochs)} epochs are too many to draw. Give a few, as X[[0, 1]].")
        count = self.temporal_factors_.shape[1]
        if factor not in range(count):
            raise BadInput(f"factor cannot be {factor!r}. Give one from 0 to {count - 1}.")
        assert isinstance(self._method, Cfa)
        before = self._method.prepared(self._segments(epochs))
        after = khatri_rao(before, self.temporal_factors_)[:, :, factor]
        names, confidence = self._names(ch_names), self._confidence(epochs)
        return plot_projection(self.times_, before, after, names, confidence, show)


@dataclass(eq=False, repr=False, kw_only=True)
class SCFA(CFA):
    """Sparse common feature analysis: `CFA` whose vectors each combine `nonzeros` of the `atoms`
    of a dictionary that K-SVD learns from the discharges (Algorithm 1). See `CFA` for the rest."""

    _detector = "scfa"

    atoms: int | None = None
    nonzeros: int | None = None
