"""EEGLAB: a `.set` for MATLAB, with its samples inside or in an `.fdt`. MNE reads the `.set`."""

from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from ied_viewer.recording.contents import Contents
from ied_viewer.recording.formats.binary import BinarySamples, Column, Run, whole_records
from ied_viewer.recording.formats.companions import companion
from ied_viewer.recording.mne_source import first_identity, read_with_mne
from ied_viewer.recording.recording import Span


def read(path: Path, encoding: str | None) -> Contents:
    import mne.io

    own = companion(path, ".fdt")
    if own and not path.with_suffix(".fdt").exists():  # MNE looks for it in lower case only
        with TemporaryDirectory() as folder:
            link = Path(folder, f"{path.stem}.set")
            link.symlink_to(path)
            link.with_suffix(".fdt").symlink_to(own)
            contents = read_with_mne(path, lambda: mne.io.read_raw_eeglab(link))
            data = own if contents.files[0] and contents.files[0].suffix.lower() == ".fdt" else path
    else:
        contents = read_with_mne(path, lambda: mne.io.read_raw_eeglab(path))
        data = contents.files[0] or path
    contents = replace(contents, files=[data], identity=first_identity(path, data))
    if data.suffix.lower() != ".fdt":
        return contents
    rate = contents.inputs[0].rate
    # MNE takes every channel for microvolts, and gives those that are no voltage a millionth.
    columns = [Column("<f4", 1.0 if stored.unit else 1e-6) for stored in contents.inputs]
    stated = round(contents.spans[0].stop * rate)
    held, warnings = whole_records(data, 0, columns, stated)
    return replace(
        contents,
        read=BinarySamples(data, columns, [Run(0, held)]),
        spans=(Span(0.0, min(held, stated) / rate, 0.0),),
        warnings=[*contents.warnings, *warnings],
    )
