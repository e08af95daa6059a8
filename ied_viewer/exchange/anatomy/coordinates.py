"""What a BIDS `coordsystem.json` says of the positions beside it."""

import json
import re
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.importing import reading
from ied_viewer.exchange.tables.decoding import decode_table


class Space(StrEnum):
    """The values are stored in reviews."""

    MNI152 = "MNI152"
    MNI305 = "MNI305"
    SCANNER = "scanner RAS"
    SURFACE = "surface RAS"


_SYSTEMS = {
    "MNI305|fsaverage": Space.MNI305,
    "MNI|ICBM|IXI": Space.MNI152,
    "ACPC|ScanRAS|T1w|individual|scanner": Space.SCANNER,
    "fsnative|tkr|surface": Space.SURFACE,
}
_UNSTATED = ("", "other", "n/a")
_MILLIMETRES = {"m": 1000.0, "cm": 10.0, "mm": 1.0}
# FreeSurfer's affine between the two templates.
_MNI305_TO_152 = np.array(
    [
        [0.9975, -0.0073, 0.0176, -0.0429],
        [0.0146, 1.0009, -0.0024, 1.5496],
        [-0.0130, -0.0093, 0.9971, 1.1840],
    ]
)


class Coordinates(NamedTuple):
    """`system` is as named, and empty if unstated. `millimetres` in a unit may be unknown.

    `leftward` names the axes, such as LPS, if x is said to run to the left.
    """

    system: str = ""
    millimetres: float | None = None
    leftward: str = ""

    @property
    def space(self) -> Space | None:
        return next((s for name, s in _SYSTEMS.items() if re.match(name, self.system, re.I)), None)


def read_coordinates(table: Path) -> Coordinates:
    """From the sidecar, or else from the `space-` in the table's name."""
    entities = table.stem.split("_")[:-1]
    named = next((part[6:] for part in entities if part.startswith("space-")), "")
    sidecars = [
        path
        for path in sorted(table.parent.glob("*coordsystem.json"))
        if {*path.stem.split("_")[:-1]} <= {*entities} and not path.name.startswith(".")
    ]
    # One that names no space may be about another table than this.
    sidecars = [path for path in sidecars if not named or f"space-{named}" in path.name]
    fields = _read_fields(max(sidecars, key=lambda path: len(path.name))) if sidecars else {}
    system = fields.get("ieegcoordinatesystem", named)
    unit = fields.get("ieegcoordinateunits", "").lower()
    if "pixels" in (system.lower(), unit):
        raise IedViewerError(
            f"The positions in {table.name} are pixels of a picture. Choose some in 3D."
        )
    said = f"{system} {fields.get('ieegcoordinatesystemdescription', '')}"
    axes = re.findall(r"(?<![A-Z])[LR][AP]S(?![A-Z])", said)
    return Coordinates(
        "" if system.lower() in _UNSTATED else system,
        _MILLIMETRES.get(unit),
        # The last one named is the result of any conversion.
        axes[-1] if axes and axes[-1].startswith("L") else "",
    )


def mni152_to_305(points: Floats) -> Floats:
    inverse = np.linalg.inv(_MNI305_TO_152[:, :3])
    return np.asarray((points - _MNI305_TO_152[:, 3]) @ inverse.T)


def _read_fields(path: Path) -> dict[str, str]:
    with reading(path):
        text = decode_table(path.name, path.read_bytes(), None)
    try:
        return {name.lower(): str(value or "").strip() for name, value in json.loads(text).items()}
    except (ValueError, AttributeError, RecursionError) as error:
        raise IedViewerError(f"{path.name} is not a JSON object ({error}). Repair it.") from error
