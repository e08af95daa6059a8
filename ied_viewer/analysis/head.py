"""Where the channels lie, and what that says of a field: its side, breadth and neighbours."""

from collections.abc import Sequence

import numpy as np

from ied_viewer.algorithms.arrays import Bools, Floats, Ints
from ied_viewer.analysis.signals import FEWEST_FOR_A_FIELD, averaged_rows
from ied_viewer.recording.channel import Channel

# The least lean of a field that has a side.
LATERAL = 0.25
_EVEN = 0.15
_CONSISTENT = 2.3
_OFF_MIDLINE = 0.1
_NEIGHBOUR_REACH, _CHAIN_REACH = 1.45, 2.1
_MIRROR_REACH = 0.2


class Head:
    """`places` and `sides` (−1, 0, 1) are NaN where unknown. `left` and `right` are twin rows."""

    def __init__(self, channels: Sequence[Channel]) -> None:
        self.channels = tuple(channels)
        self.referential: Ints = np.array(averaged_rows(channels), int)
        places = [np.full(3, np.nan) if (at := c.place) is None else at for c in channels]
        self.places: Floats = np.array(places).reshape(-1, 3)
        self.placed: Bools = np.isfinite(self.places[:, 0])
        across = self.places[:, 0]
        self.sides: Floats = np.sign(across) * (np.abs(across) > _OFF_MIDLINE)
        self.left, self.right = self._pairs()
        is_occipital = [self.is_occipital(row) for row in range(len(self.channels))]
        self._hemispheres = np.where(is_occipital, 0, np.nan_to_num(self.sides))
        self._neighbours: dict[int, Bools] = {}

    def against_quiet(self, values: Floats) -> Floats:
        """Channels (× samples) against their median, which a focal discharge does not move."""
        result = values.copy()
        if len(rows := self.referential):
            ordered = np.sort(values[rows], axis=0)
            result[rows] -= (ordered[len(rows) // 2] + ordered[(len(rows) - 1) // 2]) / 2
        return result

    def lean(self, fields: Floats) -> Floats:
        """From −1 (all left) to 1 (all right), for fields over (…, channels). 0 where unknown.

        The larger pole and the field as a whole must agree, as a dipole's far end has a side too.
        """
        top = np.take_along_axis(fields, np.abs(fields).argmax(axis=-1)[..., None], axis=-1)
        whole, signed = self.balance(np.abs(fields)), fields * np.sign(top)
        if not len(self.referential):
            return whole
        # Between two poles of one size there is no choosing.
        ratio = -signed.min(axis=-1) / np.maximum(signed.max(axis=-1), 1e-12)
        weight, pole = np.clip((1 - ratio) / 0.8, 0, 0.5), self.balance(np.maximum(signed, 0))
        return np.where(whole * pole > 0, whole + weight * (pole - whole), 0)

    def side(self, field: Floats, fields: Floats, sizes: Floats) -> int:
        """−1 left, 1 right or 0, for marks with these `fields` and this common `field`.

        `sizes` are those of their whole average complex.
        """
        lean, leans = float(self.lean(field)), self.lean(fields)
        scale = self.contrast(field)
        if abs(lean) < scale * LATERAL or self.balance(sizes) * np.sign(lean) < scale * _EVEN:
            return 0
        error = float(leans.std(ddof=1)) / len(leans) ** 0.5 if len(leans) > 3 else 0
        return int(np.sign(lean)) if leans.mean() * np.sign(lean) > _CONSISTENT * error else 0

    def contrast(self, field: Floats) -> float:
        """Less for the occipital electrodes, so close that each sees much of the other's side."""
        return 0.5 if self.is_occipital(int(np.abs(field).argmax())) else 1.0

    def hemisphere(self, fields: Floats) -> Floats:
        """The side of each field's largest channel. 0 at the occiput, which alpha rules."""
        result: Floats = self._hemispheres[np.abs(fields).argmax(axis=-1)]
        return result

    def is_occipital(self, row: int) -> bool:
        return any(site.startswith(("O", "PO")) for site in self.channels[row].electrodes)

    def is_even(self, sizes: Floats) -> bool:
        """Whether both sides are recorded, and carry about as much."""
        return len(self.left) > 0 and abs(float(self.balance(sizes))) < _EVEN

    def may_hide_a_focus(self, sizes: Floats) -> bool:
        """Whether one side carries more, and also lacks an electrode that the other side has."""
        twinless = np.delete(self.sides, np.concatenate([self.left, self.right]))
        return not self.is_even(sizes) and -np.sign(self.balance(sizes)) in twinless

    def balance(self, sizes: Floats) -> Floats:
        """The same scale, for sizes. Cubes let the few large channels outweigh the rest."""
        left, right = (np.cbrt((sizes[..., r] ** 3).sum(axis=-1)) for r in (self.left, self.right))
        midline = sizes[..., self.sides == 0].max(axis=-1, initial=0)
        result: Floats = (right - left) / np.maximum(np.maximum(left + right, 2 * midline), 1e-12)
        return result

    def value_at(self, values: Floats, *sites: str) -> float | None:
        """The mean over the referential channels at these sites, if there are any."""
        rows = [r for r in self.referential if set(self.channels[r].electrodes) & set(sites)]
        return float(values[rows].mean()) if rows else None

    def neighbours(self, row: int) -> Bools:
        if row not in self._neighbours:
            self._neighbours[row] = self._find_neighbours(row)
        return self._neighbours[row]

    def _find_neighbours(self, row: int) -> Bools:
        found = np.zeros(len(self.channels), bool)
        if contact := self.channels[row].contact:
            beside = (contact[0], contact[1] - 1), (contact[0], contact[1] + 1)
            found[:] = [channel.contact in beside for channel in self.channels]
        elif self.placed[row] and self.placed.sum() >= FEWEST_FOR_A_FIELD:
            distances = np.linalg.norm(self.places - self.places[row], axis=1)
            distances[row] = np.nan
            reach = _CHAIN_REACH if len(self.channels[row].electrodes) == 2 else _NEIGHBOUR_REACH
            found = distances <= reach * np.sort(distances)[1]
        return found

    def _pairs(self) -> tuple[Ints, Ints]:
        """A channel without its twin would tip every field to its side."""
        lefts, rights = np.flatnonzero(self.sides < 0), np.flatnonzero(self.sides > 0)
        if not (len(lefts) and len(rights)):
            return lefts[:0], rights[:0]
        apart = np.linalg.norm(self.places[lefts, None] * (-1, 1, 1) - self.places[rights], axis=2)
        paired = apart.min(axis=1) <= _MIRROR_REACH
        return lefts[paired], rights[apart.argmin(axis=1)[paired]]
