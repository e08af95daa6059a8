"""A trained model, with only what is promised of it."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.api.arguments import PathLike, as_path, wrong_type
from ied_viewer.detectors import model as stored
from ied_viewer.detectors.factors import Factors, temporal_factors
from ied_viewer.detectors.parameters import Parameters

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Model:
    """What a detector has learnt. It comes from `train` or `load_model`, and goes to `detect`."""

    def __init__(self, learnt: stored.Model) -> None:
        if not isinstance(learnt, stored.Model):
            raise wrong_type("A model", learnt, "what train or load_model returns")
        self._learnt = learnt

    def __repr__(self) -> str:
        return f"<Model | {self.detector}, {len(self.channels) or 'any'} channels>"

    @property
    def detector(self) -> str:
        return self._learnt.detector

    @property
    def preset(self) -> str:
        return self._parameters().preset

    @property
    def settings(self) -> dict[str, bool | int | float | str]:
        """Every setting of the detector, as `train` takes them."""
        parameters = self._parameters()
        return {option.name: getattr(parameters, option.name) for option in parameters.options()}

    @property
    def channels(self) -> tuple[str, ...]:
        """Those that a recording must have. Empty for `auto`, which takes any."""
        return self._learnt.channels

    @property
    def sfreq(self) -> float | None:
        """The samples a second of `temporal_factors`."""
        has_factors = "temporal_factors" in self._learnt.arrays
        return float(self._learnt.facts["rate"]) if has_factors else None

    @property
    def temporal_factors(self) -> Floats | None:
        """Samples × factors, or None if the method has none."""
        return _copy(temporal_factors(self._learnt.arrays))

    @property
    def spatial_factors(self) -> Floats | None:
        """`channels` × factors, or None if the method has none."""
        return _copy(self._learnt.arrays.get("spatial_factors"))

    def plot_factors(self, *, show: bool = True) -> "Figure":
        """The factors' courses in time and their fields."""
        from ied_viewer.estimators.plots import plot_factors

        return plot_factors(Factors.of(self._learnt), self.channels, self.detector, show)

    def save(self, path: PathLike) -> None:
        """Write the file that `--model` and the window take. It replaces only another model."""
        from ied_viewer.cohort.training import check_model_destination

        file = as_path(path, "A model's file")
        check_model_destination(file, only_over_models=True)
        stored.save_model(self._learnt, file)

    def _parameters(self) -> Parameters:
        from ied_viewer.detectors.run import detector_for

        parameters: Parameters = detector_for(self._learnt).parameters
        return parameters


def _copy(array: Floats | None) -> Floats | None:
    return None if array is None else np.array(array)


def load_model(path: PathLike) -> Model:
    """Read a model's file. That runs no code from it."""
    return Model(stored.load_model(as_path(path, "A model's file")))


def as_model(given: Any) -> stored.Model:
    if isinstance(given, Model):
        return given._learnt
    return stored.load_model(as_path(given, "model", "what train returns, or the path of a model"))
