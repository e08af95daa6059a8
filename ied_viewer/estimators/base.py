"""What every estimator does with its input, and how it answers."""

from abc import ABC, abstractmethod
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, ClassifierMixin, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from ied_viewer.algorithms.arrays import Bools, Floats
from ied_viewer.detectors.base import Detector
from ied_viewer.detectors.factors import Factors
from ied_viewer.detectors.registry import create_detector
from ied_viewer.errors import IedViewerError
from ied_viewer.estimators.epochs import BadInput, read_epochs
from ied_viewer.estimators.labels import Labels, read_labels
from ied_viewer.estimators.peak import find_peak

if TYPE_CHECKING:
    from collections.abc import Sequence

    from matplotlib.figure import Figure

_OWN_PARAMETERS = ("sfreq", "preset", "peak", "pos_label")


# The dataclass writes a constructor that only stores, which is what scikit-learn asks for.
@dataclass(eq=False, repr=False)
class Estimator(ClassifierMixin, TransformerMixin, BaseEstimator, ABC):  # type: ignore[misc]
    """A subclass's fields are settings of its detector, where None leaves the preset's value."""

    _detector: ClassVar[str]

    sfreq: float | None = None
    _: KW_ONLY
    preset: str = "default"
    peak: int | None = None
    pos_label: Any = None

    def fit(self, X: Any, y: Any = None) -> Self:
        """`X` is mne.Epochs, or epochs × channels × samples in any unit. `y` has two values."""
        epochs = self._begin(X)
        self._learn(epochs, self._locate(epochs, y))
        return self._end()

    def transform(self, X: Any) -> Floats:
        """Epochs × features: what the method's own classifier sees."""
        return self._features(self._read(X)).astype(float)

    def predict_proba(self, X: Any) -> Floats:
        """Epochs × `classes_`. These are confidences, and not calibrated probabilities."""
        confidence = self._confidence(self._read(X)).astype(float)[:, None]
        return np.where(self.classes_ == self.pos_label_, confidence, 1 - confidence)

    def predict(self, X: Any) -> NDArray[Any]:
        """One of `classes_` for each epoch."""
        likelier = self.predict_proba(X).argmax(axis=1)
        return np.asarray(self.classes_[likelier])

    def plot_factors(
        self, ch_names: "Sequence[str] | None" = None, *, show: bool = True
    ) -> "Figure":
        """The factors' courses and fields. After a fit on an array, maps need `ch_names`."""
        from ied_viewer.estimators.plots import plot_factors

        check_is_fitted(self)
        names = self._names(ch_names)
        return plot_factors(
            self._factors, names, type(self).__name__, show, self._layout.intracranial
        )

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.two_d_array, tags.input_tags.three_d_array = False, True
        tags.classifier_tags.multi_class = False
        return tags

    def __sklearn_is_fitted__(self) -> bool:
        return bool(vars(self).get("_fitted"))

    @abstractmethod
    def _learn(self, epochs: Floats, is_discharge: Bools) -> None:
        """Fit, `_show` the factors, and set the method's other public attributes."""

    @abstractmethod
    def _features(self, epochs: Floats) -> Floats: ...

    @abstractmethod
    def _confidence(self, epochs: Floats) -> Floats:
        """That each epoch holds a discharge."""

    def _fixed_settings(self) -> dict[str, Any]:
        """Those of the detector's settings that would need a continuous recording, turned off."""
        return {}

    def _begin(self, X: Any) -> Floats:
        self._fitted = False
        given = self.get_params(deep=False).items()
        settings = {k: v for k, v in given if k not in _OWN_PARAMETERS and v is not None}
        try:
            self._method: Detector[Any] = create_detector(
                self._detector, self.preset, settings | self._fixed_settings()
            )
        except IedViewerError as error:
            raise BadInput(str(error)) from None
        epochs, self._layout = read_epochs(X, self.sfreq)
        return epochs

    def _locate(self, epochs: Floats, y: Any) -> Bools:
        """Which epochs are discharges, and where they peak."""
        return self._take(epochs, read_labels(y, epochs, self._layout.sfreq, self.pos_label))

    def _take(self, epochs: Floats, labels: Labels) -> Bools:
        self.classes_, self.pos_label_, is_discharge = labels
        self.peak_ = find_peak(epochs[is_discharge], self._layout, self.peak)
        return is_discharge

    def _show(self, factors: Factors) -> None:
        self._factors = factors
        self.spatial_factors_ = factors.spatial.copy() if factors.spatial.size else None

    def _end(self) -> Self:
        self.ch_names_ = list(self._layout.names) or None
        self._fitted = True
        return self

    def _read(self, X: Any) -> Floats:
        check_is_fitted(self)
        return read_epochs(X, self._layout.sfreq, self._layout)[0]

    def _names(self, given: "Sequence[str] | None") -> list[str]:
        count = self._layout.channels
        if given is not None and len(given) != count:
            raise BadInput(
                f"ch_names has {len(given)} names. Give one for each of {count} channels."
            )
        return list(map(str, (self._layout.names or range(count)) if given is None else given))
