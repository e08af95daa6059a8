"""The shipped model, and the two networks' weights within any model of `auto`."""

from collections.abc import Mapping
from functools import cache

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.detectors.auto.layers import Weights
from ied_viewer.detectors.model import MODEL_SUFFIX, Model, load_model
from ied_viewer.errors import IedViewerError
from ied_viewer.files import resource_path
from ied_viewer.recording.channel import ChannelType

MODEL_PATH = resource_path(f"auto{MODEL_SUFFIX}")
_DEPTH = "depth."


@cache
def shipped_model() -> Model:
    return load_model(MODEL_PATH)


def weights_for(kind: ChannelType, model: Model | None = None) -> Weights:
    """A model without a network for this kind of channel leaves it to the shipped one."""
    shipped = _part(shipped_model(), kind)
    if not (own := _part(model, kind) if model else {}):
        return shipped
    for name, array in shipped.items():
        given = own.get(name, np.empty(0))
        # Models differ in how many columns of evidence they take.
        axes = slice(int(name == "evidence"), None)
        if given.shape[axes] != array.shape[axes] or not np.isfinite(given).all():
            raise IedViewerError("This model of auto is damaged. Train it again.")
    return own


def model_arrays(networks: Mapping[ChannelType, Weights]) -> dict[str, Floats]:
    return {
        (_DEPTH if kind is ChannelType.INTRACRANIAL else "") + name: array
        for kind, weights in networks.items()
        for name, array in weights.items()
    }


def _part(model: Model, kind: ChannelType) -> dict[str, Floats]:
    return {
        name.removeprefix(_DEPTH): array
        for name, array in model.arrays.items()
        if name.startswith(_DEPTH) == (kind is ChannelType.INTRACRANIAL)
    }
