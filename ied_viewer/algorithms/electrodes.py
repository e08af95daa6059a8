"""The 10-10 electrodes on a unit sphere: x to the right ear, y to the nose, z up."""

from collections.abc import Mapping, Sequence

import numpy as np

from ied_viewer.algorithms.arrays import Bools, Floats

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
_ROUNDNESS = 0.15
_JUST_AS_NEAR = 1.05
_ONE_PATCH = 0.85  # a subdural grid also lies on a sphere, but all in one direction


def modern_name(electrode: str) -> str:
    """T7 for T3, and so on; any other name is returned as it is."""
    return OLD_NAMES.get(electrode, electrode)


def side_of(electrode: str) -> int:
    """−1 on the left, 0 on the midline and 1 on the right."""
    return int(np.sign(POSITIONS[electrode][0].round(6)))


def positions_of(electrodes: Sequence[str]) -> Floats:
    """Electrodes × 3."""
    return np.array([POSITIONS[name] for name in electrodes]).reshape(-1, 3)


def neighbours_on_head(points: Floats, usable: Bools) -> list[list[int]]:
    """For each point of the unit sphere, the four nearest usable ones, and any just as near."""
    angles = np.arccos((points @ points.T).clip(-1, 1))
    angles[:, ~usable] = np.inf
    np.fill_diagonal(angles, np.inf)
    reach = _JUST_AS_NEAR * np.sort(angles, axis=1)[:, 3:4]
    return [np.flatnonzero(near).tolist() for near in angles <= reach]


def on_unit_sphere(points: Floats, known: Mapping[int, str]) -> Floats | None:
    """Points × 3 of a head in any unit, in the frame of `POSITIONS`; None if they are no head.

    `known` gives the 10-10 site of some rows. With three or more, the head is turned and its
    latitudes are stretched to fit them. With fewer, its axes are taken to be ours.
    """
    system = np.column_stack([2 * points, np.ones(len(points))])
    solution, _, rank, _ = np.linalg.lstsq(system, np.square(points).sum(axis=1))
    radii = np.linalg.norm(points - solution[:3], axis=1, keepdims=True)
    if rank < 4 or radii.std() > _ROUNDNESS * radii.mean():
        return None
    unit: Floats = (points - solution[:3]) / radii
    if np.linalg.norm(unit.mean(axis=0)) > _ONE_PATCH:
        return None
    if len(known) < 3:
        return unit
    rows, targets = list(known), positions_of(list(known.values()))
    # Nose and ears alone lie in a plane, and leave open which side of it is up.
    up = np.outer(unit.mean(axis=0), (0, 0, 1)) if np.ptp(targets[:, 2]) < 0.5 else 0
    left, _, right = np.linalg.svd(unit[rows].T @ targets + up)
    x, y, z = (unit @ left @ right).T
    polar, azimuth = np.arccos(z.clip(-1, 1)), np.arctan2(y, x)
    polar = np.minimum(polar * np.arccos(targets[:, 2]).sum() / polar[rows].sum(), np.pi)
    across = np.sin(polar)
    return np.column_stack([across * np.cos(azimuth), across * np.sin(azimuth), np.cos(polar)])
