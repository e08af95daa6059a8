"""The 10-10 electrodes on a unit sphere: x to the right ear, y to the nose, z up."""

from collections.abc import Sequence

import numpy as np

from ied_viewer.algorithms.arrays import Floats

OLD_NAMES = {"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8"}
TEN_TWENTY = (
    *("Fp1", "F7", "T7", "P7", "O1", "F3", "C3", "P3", "Fz", "Cz", "Pz"),
    *("Fp2", "F8", "T8", "P8", "O2", "F4", "C4", "P4"),
)


def _point(from_vertex: float, from_nose: float) -> Floats:
    polar, azimuth = np.radians([from_vertex, from_nose])
    return np.array(
        [-np.sin(polar) * np.sin(azimuth), np.sin(polar) * np.cos(azimuth), np.cos(polar)]
    )


def _positions() -> dict[str, Floats]:
    """The ring through Fpz, T7 and Oz is the equator; each row runs from it to the midline."""
    midline = {"Nz": _point(112.5, 0), "Iz": _point(112.5, 180)}
    midline |= {"Fpz": _point(90, 0), "Oz": _point(90, 180)}
    left = {("Fp", 1): _point(90, 18), ("O", 1): _point(90, 162), ("I", 1): _point(112.5, 162)}
    left |= {("A", 1): _point(122, 92), ("M", 1): _point(122, 108), ("T", 1): _point(112, 68)}
    left |= {("Sp", 1): _point(125, 70)}
    rows = zip(
        ("AF", "F", "FC", "C", "CP", "P", "PO"),
        ("AF", "F", "FT", "T", "TP", "P", "PO"),
        strict=True,
    )
    for row, (inner, outer) in enumerate(rows):
        centre = midline[f"{inner}z"] = _point(67.5 - 22.5 * row, 0)
        edge = left[outer, 7] = _point(90, 36 + 18 * row)
        left[outer, 9] = _point(112.5, 36 + 18 * row)
        for step, number in enumerate((1, 3, 5), start=1):
            between = np.sin((4 - step) * np.pi / 8) * centre + np.sin(step * np.pi / 8) * edge
            left[inner, number] = between / np.linalg.norm(between)
    positions = dict(midline)
    for (letters, number), point in left.items():
        positions[f"{letters}{number}"] = point
        positions[f"{letters}{number + 1}"] = point * (-1, 1, 1)
    return positions | {old: positions[new] for old, new in OLD_NAMES.items()}


POSITIONS = _positions()


def modern_name(electrode: str) -> str:
    """T7 for T3, and so on; any other name is returned as it is."""
    return OLD_NAMES.get(electrode, electrode)


def positions_of(electrodes: Sequence[str]) -> Floats:
    """Electrodes × 3."""
    return np.array([POSITIONS[name] for name in electrodes]).reshape(-1, 3)
