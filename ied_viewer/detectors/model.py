"""What a detector has learnt, and its file: a zip of plain arrays and JSON that runs no code."""

import hashlib
import json
import zipfile
import zlib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ied_viewer.errors import IedViewerError
from ied_viewer.files import atomic_write

MODEL_SUFFIX = ".iedmodel"
FORMAT_VERSION = 1
_FORMAT = "ied-viewer model"
_MANIFEST = "model.json"
_MAX_BYTES = 2**31


@dataclass(frozen=True, eq=False, kw_only=True)
class Model:
    """`parameters` and `facts` hold JSON values; `channels` are those needed to detect.

    `factors` says which of the arrays are shown to the user.
    """

    detector: str
    parameters: dict[str, Any]
    channels: tuple[str, ...]
    arrays: dict[str, NDArray[Any]]
    facts: dict[str, Any] = field(default_factory=dict)

    @property
    def notes(self) -> tuple[str, ...]:
        """What the user should know of the training, such as a limit that it met."""
        strays, notes = self.facts.get("strays"), self.facts.get("notes")
        said = f"Accepted marks not learnt from, as they lie on a common artefact: {strays}."
        return (*[said] * bool(strays), *map(str, notes if isinstance(notes, list) else ()))

    def digest(self) -> str:
        """Tells this model from another, in the record of a run."""
        content = hashlib.sha256()
        for name in sorted(self.arrays):
            content.update(self.arrays[name].tobytes())
        return content.hexdigest()[:12]


def save_model(model: Model, path: Path) -> None:
    manifest = {
        "format": _FORMAT,
        "version": FORMAT_VERSION,
        "detector": model.detector,
        "parameters": model.parameters,
        "channels": model.channels,
        "facts": model.facts,
    }
    # ZipInfo's fixed date makes equal models equal files.
    with atomic_write(path) as temporary, zipfile.ZipFile(temporary, "w") as archive:
        archive.writestr(zipfile.ZipInfo(_MANIFEST), json.dumps(manifest, indent=1))
        for name, array in model.arrays.items():
            entry = zipfile.ZipInfo(f"{name}.npy")
            entry.compress_type = zipfile.ZIP_DEFLATED
            with archive.open(entry, "w") as member:
                np.save(member, array, allow_pickle=False)


def load_model(path: Path) -> Model:
    try:
        with zipfile.ZipFile(path) as archive:
            return _read(archive, path)
    except OSError as error:
        raise IedViewerError(f"Cannot read the model {path}: {error.strerror}.") from error
    except (zipfile.BadZipFile, zlib.error, KeyError, ValueError, TypeError, EOFError) as error:
        raise IedViewerError(
            f"{path.name} is not an IED Viewer model, or is damaged. "
            "Make one with `ied-viewer train`."
        ) from error


def _read(archive: zipfile.ZipFile, path: Path) -> Model:
    if sum(entry.file_size for entry in archive.infolist()) > _MAX_BYTES:
        raise ValueError("larger than any model")
    manifest = json.loads(archive.read(_MANIFEST))
    if manifest["format"] != _FORMAT:
        raise ValueError("another format")
    if manifest["version"] > FORMAT_VERSION:
        raise IedViewerError(f"{path.name} was made by a newer IED Viewer. Upgrade to open it.")
    arrays = {}
    for name in archive.namelist():
        if name.endswith(".npy"):
            with archive.open(name) as member:
                arrays[name.removesuffix(".npy")] = np.load(member, allow_pickle=False)
    return Model(
        detector=str(manifest["detector"]),
        parameters=dict(manifest["parameters"]),
        channels=tuple(manifest["channels"]),
        arrays=arrays,
        facts=dict(manifest["facts"]),
    )
