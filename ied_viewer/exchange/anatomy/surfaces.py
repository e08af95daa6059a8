"""Cortical surfaces: FreeSurfer's, GIFTI, and the fsaverage5 template."""

import gzip
import re
import warnings
from collections.abc import Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ied_viewer.algorithms.arrays import Floats, Ints
from ied_viewer.analysis.brain.anatomy import LEFT, RIGHT, Hemisphere
from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.importing import reading
from ied_viewer.files import resource_path

_SIDE_WORDS = (("lh", "rh"), ("hemi-L", "hemi-R"), ("left", "right"), ("L", "R"))
_FREESURFER_MAGIC = b"\xff\xff"
_SCANNER_SPACE = 1
_WIDEST_HEMISPHERE_MM = 100.0
_LENGTHS_MM = (50.0, 260.0)


class Cortex(NamedTuple):
    """`to_scanner` is what takes its vertices to the MRI's coordinates, if the file says."""

    hemispheres: tuple[Hemisphere, ...]
    to_scanner: Floats | None


class _Mesh(NamedTuple):
    vertices: Floats
    faces: Ints
    to_scanner: Floats | None


@cache
def template() -> Cortex:
    """In MNI305 coordinates. The bundle carries nilearn's two files without nilearn."""
    folder = resource_path("fsaverage5")
    if not folder.is_dir() and (package := find_spec("nilearn")) and package.origin:
        folder = Path(package.origin).parent / "datasets" / "data" / "fsaverage5"
    if not folder.is_dir():
        raise IedViewerError("The template brain is missing. Run `pip install nilearn`.")
    return read_cortex([folder / f"pial_{side}.gii.gz" for side in ("left", "right")])


def with_other_side(path: Path) -> list[Path]:
    """The file, and the other hemisphere's if it lies beside it."""
    names = (
        re.sub(_word(own), other, path.name)
        for pair in _SIDE_WORDS
        for own, other in (pair, pair[::-1])
    )
    others = (path.with_name(name) for name in names if name != path.name)
    return [path, *[other for other in others if other.is_file()][:1]]


def read_cortex(paths: Sequence[Path]) -> Cortex:
    """One file for each hemisphere, or one for both."""
    meshes = [_read_mesh(path) for path in paths]
    if len(meshes) == 1 and np.ptp(meshes[0].vertices[:, 0]) > _WIDEST_HEMISPHERE_MM:
        return Cortex(_halves(meshes[0]), meshes[0].to_scanner)
    centres = [float(mesh.vertices[:, 0].mean()) for mesh in meshes]
    midline = np.mean(centres) if len(meshes) > 1 else 0.0
    hemispheres = []
    for path, mesh, centre in zip(paths, meshes, centres, strict=True):
        side, named = LEFT if centre < midline else RIGHT, _named_side(path)
        if len(meshes) > 1 and (named == -side or abs(centre - midline) < 10):
            raise IedViewerError(
                f"{path.name} does not lie on its own side of the other hemisphere. "
                "Choose pial surfaces whose x runs to the right, not inflated ones."
            )
        hemispheres.append(Hemisphere(named or side, mesh.vertices, mesh.faces))
    return Cortex(tuple(hemispheres), meshes[0].to_scanner)


def _word(text: str) -> str:
    return rf"(?<![A-Za-z0-9]){text}(?![A-Za-z0-9])"


def _named_side(path: Path) -> int:
    for pair in _SIDE_WORDS:
        for word, side in zip(pair, (LEFT, RIGHT), strict=True):
            if re.search(_word(word), path.name):
                return side
    return 0


def _halves(mesh: _Mesh) -> tuple[Hemisphere, ...]:
    x = mesh.vertices[:, 0]
    is_left = x[mesh.faces].mean(axis=1) < (x.min() + x.max()) / 2
    halves = []
    for side, faces in ((LEFT, mesh.faces[is_left]), (RIGHT, mesh.faces[~is_left])):
        used, renumbered = np.unique(faces, return_inverse=True)
        halves.append(Hemisphere(side, mesh.vertices[used], renumbered.astype(np.int32)))
    return tuple(halves)


def _read_mesh(path: Path) -> _Mesh:
    with reading(path), path.open("rb") as file:
        is_freesurfer = file.read(2) == _FREESURFER_MAGIC
    try:
        with warnings.catch_warnings(action="ignore"):
            vertices, faces, shift = (_read_freesurfer if is_freesurfer else _read_gifti)(path)
        # The renderer does not check its indices.
        is_sound = vertices.shape[1] == faces.shape[1] == 3 and np.isfinite(vertices).all()
        if not (is_sound and 0 <= faces.min() <= faces.max() < len(vertices)):
            raise ValueError("not a mesh")
    except Exception as error:  # nibabel fails on foreign files in every possible way
        raise IedViewerError(
            f"{path.name} is not a whole FreeSurfer or GIFTI surface. "
            "Choose one such as lh.pial or *_pial.surf.gii."
        ) from error
    if not _LENGTHS_MM[0] < (length := np.ptp(vertices, axis=0).max()) < _LENGTHS_MM[1]:
        raise IedViewerError(
            f"{path.name} is {length:.3g} long, unlike a brain. Choose a surface in millimetres."
        )
    return _Mesh(
        np.ascontiguousarray(vertices, np.float32), np.ascontiguousarray(faces, np.int32), shift
    )


def _read_freesurfer(path: Path) -> _Mesh:
    from nibabel.freesurfer.io import read_geometry

    vertices, faces, volume = read_geometry(path, read_metadata=True)
    return _Mesh(vertices, faces, volume.get("cras"))


def _read_gifti(path: Path) -> _Mesh:
    from nibabel.gifti.gifti import GiftiImage

    stored = path.read_bytes()
    image: Any = GiftiImage.from_bytes(gzip.decompress(stored) if path.suffix == ".gz" else stored)
    (points,), (triangles,) = map(image.get_arrays_from_intent, ("pointset", "triangle"))
    # FreeSurfer's converter keeps its own coordinates, and notes the MRI's centre beside them.
    in_scanner = points.coordsys is not None and points.coordsys.dataspace == _SCANNER_SPACE
    centre = [0.0 if in_scanner else float(points.meta.get(f"VolGeomC_{a}", 0)) for a in "RAS"]
    return _Mesh(points.data, triangles.data, np.array(centre))
