"""Which epochs hold a discharge, from labels of any two values, and the discharges' scores."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ied_viewer.algorithms.arrays import Bools, Floats, Ints
from ied_viewer.detectors.learning.step1_reading.marks import FEWEST_MARKS
from ied_viewer.detectors.learning.step4_features.scored_factors import ACCEPTING_SCORES
from ied_viewer.estimators.epochs import BadInput
from ied_viewer.estimators.peak import prominence


class Labels(NamedTuple):
    """`positive` is the one of the two `classes` that means a discharge."""

    classes: NDArray[Any]
    positive: Any
    is_discharge: Bools


def one_each(values: Any, count: int) -> NDArray[Any]:
    if values is None:
        raise BadInput("This estimator learns from labels. Give y, with one for each epoch.")
    array = np.asarray(values)
    if array.shape not in ((count,), (count, 1)):
        raise BadInput(f"y has the shape {array.shape}. Give one value for each of {count} epochs.")
    if any(value is None or value != value for value in array.flat):
        raise BadInput("y holds NaN or None. Leave those epochs out.")
    return array.ravel()


def read_labels(y: Any, epochs: Floats, sfreq: float, positive: Any) -> Labels:
    """Unless given, the `positive` class is 1 against 0 or −1, or else the one that stands out."""
    y = one_each(y, len(epochs))
    classes, counts = np.unique(y, return_counts=True)
    values = classes.tolist()
    if len(values) != 2:
        found = f"only one class, {values[0]!r}" if len(values) == 1 else f"{len(values)} classes"
        raise BadInput(f"y has {found}. Give two: discharges, and epochs without one.")
    if counts.min() < FEWEST_MARKS:
        raise BadInput(
            f"Too few epochs: class {values[counts.argmin()]!r} has {counts.min()}. "
            f"Give at least {FEWEST_MARKS} of each."
        )
    if positive is None and values in ([0, 1], [-1, 1]):
        positive = values[1]
    elif positive is None:
        positive = max(values, key=lambda value: prominence(epochs[y == value], sfreq).max())
    elif positive not in values:
        raise BadInput(f"pos_label cannot be {positive!r}. Give {values[0]!r} or {values[1]!r}.")
    return Labels(classes, positive, y == positive)


def read_scores(scores: Any, is_discharge: Bools) -> Ints:
    """Those of the discharges, and 0 elsewhere. Without any, each discharge is a definite one."""
    result = np.where(is_discharge, ACCEPTING_SCORES[-1], 0)
    if scores is not None:
        if np.shape(scores) != is_discharge.shape:
            raise BadInput(f"scores has the shape {np.shape(scores)}. Give one for each epoch.")
        own = np.asarray(scores)[is_discharge]
        if not np.isin(own, ACCEPTING_SCORES).all():
            raise BadInput("A discharge has a score outside 5 to 9. Mend it, or its label.")
        result[is_discharge] = own
    return result
