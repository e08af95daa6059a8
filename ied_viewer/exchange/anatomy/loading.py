"""Putting the contacts and a surface into one space."""

from pathlib import Path

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.analysis.brain.anatomy import Anatomy, Hemisphere, place_channels
from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.anatomy.choice import AnatomyChoice, find_electrodes, find_surface
from ied_viewer.exchange.anatomy.coordinates import Space, mni152_to_305, read_coordinates
from ied_viewer.exchange.anatomy.surfaces import read_cortex, template, with_other_side
from ied_viewer.exchange.electrodes import read_electrodes
from ied_viewer.recording import ChannelType, Recording
from ied_viewer.recording.labels import listed

_LARGEST_IN_METRES = 0.3


def load_anatomy(recording: Recording, choice: AnatomyChoice) -> Anatomy | None:
    """None without positions. No warning names a file, since the report prints them."""
    depth = [channel.name for channel in recording.eeg_channels(ChannelType.INTRACRANIAL)]
    table = choice.electrodes or (recording.path and find_electrodes(recording.path))
    if not (table and depth):
        return None
    positions = read_electrodes(table, recording_name=recording.name)
    if sum(not any(point) for point in positions.values()) > 1:  # zeros stand for "not located"
        positions = {name: point for name, point in positions.items() if any(point)}
    if not positions:
        raise IedViewerError(f"Every position in {table.name} is 0, 0, 0. Choose another table.")
    placed, spare = place_channels(recording, positions)
    if not placed:
        raise IedViewerError(
            f"No contact in {table.name} ({listed(positions)}) is named like an intracranial "
            f"channel here ({listed(depth)}). Choose this patient's positions."
        )
    stated = read_coordinates(table)
    if stated.system and not (stated.space or choice.space):
        raise IedViewerError(
            f"The positions in {table.name} are in {stated.system} coordinates, which fit no "
            "surface. Choose positions in MNI or MRI coordinates."
        )
    notes = []
    if stated.leftward:
        notes.append(
            f"The coordinates are described as {stated.leftward}, but drawn as RAS, so left and "
            "right may be swapped. Convert them to RAS."
        )
    if missing := [name for name in depth if name not in placed]:
        notes.append(f"Without a position, and not drawn: {listed(missing)}.")
    points = np.vstack([*placed.values(), spare])
    points *= stated.millimetres or (1000 if np.abs(points).max() < _LARGEST_IN_METRES else 1)
    surface, space = choice.surface or find_surface(table), choice.space or stated.space
    if space is None:
        space = Space.SURFACE if surface else Space.MNI152
        notes.append(f"The coordinate system is not stated, so {space} is assumed.")
    if choice.surface and space in (Space.MNI152, Space.MNI305):
        notes.append("MNI coordinates belong on the template, so the chosen surface is not used.")
    hemispheres, points, brain = _fit(points, space, surface, notes)
    anatomy = Anatomy(
        hemispheres=hemispheres,
        names=tuple(placed),
        points=points[: len(placed)],
        spare=points[len(placed) :],
        description=f"{brain}, {space} coordinates",
        notes=tuple(notes),
    )
    _ = anatomy.warnings, anatomy.reach  # slow, so not left to the window's thread
    return anatomy


def _fit(
    points: Floats, space: Space, surface: Path | None, notes: list[str]
) -> tuple[tuple[Hemisphere, ...], Floats, str]:
    if space in (Space.MNI152, Space.MNI305):
        moved = mni152_to_305(points) if space is Space.MNI152 else points
        return template().hemispheres, moved, "Template brain (fsaverage5)"
    if surface is None:
        notes.append("These coordinates do not fit the template. Choose the patient's surface.")
        return (), points, "No surface"
    cortex = read_cortex(with_other_side(surface))
    if space is Space.SCANNER:
        if cortex.to_scanner is None:
            notes.append("The surface does not say where it lay in the scanner, so it may be off.")
        else:
            points = points - cortex.to_scanner
    return cortex.hemispheres, points, "The patient's surface"
