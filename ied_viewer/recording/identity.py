"""Recognising a recording by its signal, whatever its file is called."""

import hashlib

from ied_viewer.recording.contents import lost_file
from ied_viewer.recording.edf_header import FIXED_BYTES, looks_like_edf, read_header
from ied_viewer.recording.recording import Extent, Recording

_PLACES = 16
_BYTES_EACH = 512


def fingerprint(recording: Recording) -> str:
    """A hash of stored bytes from all over the file. Reviews keep it, so it must never change.

    For EDF it covers the signals alone: new notes or an anonymised header leave it as it was.
    """
    try:
        path, start, length = recording.identity or Extent(recording.files[0])
        with path.open("rb") as file:
            if looks_like_edf(file.read(FIXED_BYTES)):
                header = read_header(path)
                extent, step = header.records, header.record_bytes
                signals = [signal for signal in header.signals if not signal.is_annotation]
                pieces = [
                    (header.header_bytes + record * step + s.offset, min(s.size, _BYTES_EACH))
                    for record in _spread(extent)
                    for s in signals[:: -(-len(signals) // _PLACES)]
                ]
            else:
                extent = path.stat().st_size - start if length is None else length
                pieces = [
                    (start + position, min(_PLACES * _BYTES_EACH, extent - position))
                    for position in _spread(extent)
                ]
            digest = hashlib.sha256(b"%d" % extent)
            for position, size in pieces:
                file.seek(position)
                digest.update(file.read(size))
    except OSError as error:
        raise lost_file(recording.path) from error
    return digest.hexdigest()


def _spread(extent: int) -> list[int]:
    return [extent * place // _PLACES for place in range(_PLACES)]
