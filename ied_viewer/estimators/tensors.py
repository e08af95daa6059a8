"""The methods that decompose the tensor of discharges by CP."""

from dataclasses import dataclass
from typing import Any, Self

from ied_viewer.algorithms.arrays import Bools, Floats, Ints
from ied_viewer.estimators.labels import read_scores
from ied_viewer.estimators.segments import SegmentEstimator


@dataclass(eq=False, repr=False, kw_only=True)
class _Tensor(SegmentEstimator):
    features: int | None = None
    rank: int | None = None


class TCASCA(_Tensor):
    """Temporal and spatial component analysis (Abdi-Sargezeh et al., ICASSP 2022).

    The discharges are decomposed as ⟦A, B, C⟧. An epoch X is a discharge if the spectrograms of
    both Aᵀ ⊙ Xᵀ and X B say so (equations 4 and 5).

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
    features, rank
        The features kept in each view, and the components; a rank of 0 chooses.

    Attributes
    ----------
    temporal_factors_ : 96 × rank
        A, at `times_`.
    spatial_factors_ : channels × rank
        B.
    """

    _detector = "tca-sca"

    def _fixed_settings(self) -> dict[str, Any]:
        return super()._fixed_settings() | {"false_per_minute": 0}


class TCA(TCASCA):
    """Temporal component analysis: `TCASCA` with the spectrograms of Aᵀ ⊙ Xᵀ alone."""

    _detector = "tca"


class SCA(TCASCA):
    """Spatial component analysis: `TCASCA` with the spectrograms of X B alone."""

    _detector = "sca"


class _Scored(_Tensor):
    def fit(self, X: Any, y: Any = None, scores: Any = None) -> Self:
        """`y` has two values, and `scores` gives each discharge 5 to 9; without them all are 9."""
        epochs = self._begin(X)
        is_discharge = self._locate(epochs, y)
        self._learn(epochs, is_discharge, read_scores(scores, is_discharge))
        return self._end()


class SMCA(_Scored):
    """Spatial and morphological component analysis (Abdi-Sargezeh's thesis, 2022, chapter 4).

    Samples × channels × discharges × scores is decomposed as ⟦A, B, C, D⟧, and an epoch X is
    classified by the spectrograms of X B Dᵀ (equation 4.2). The parameters are those of `TCASCA`.

    Attributes
    ----------
    temporal_factors_ : 96 × rank
    spatial_factors_ : channels × rank
    score_factors_ : scores × rank
        D, with a row for each of `scores_`: those that the discharges had.
    """

    _detector = "smca"

    def _learn(self, epochs: Floats, is_discharge: Bools, scores: Ints | None = None) -> None:
        super()._learn(epochs, is_discharge, scores)
        self.scores_ = self._learnt["scores"].copy()
        self.score_factors_ = self._learnt["score_factors"].copy()


class SCAIEDP(_Scored):
    """Spatial component analysis by CP-WOPT (Abdi-Sargezeh's thesis, 2022, chapter 5).

    Discharges of scores 5 to 9 weigh 0.2, 0.6, 0.8, 0.9 and 1 in the decomposition (equation
    5.14). The parameters and attributes are those of `TCASCA`.
    """

    _detector = "sca-iedp"
