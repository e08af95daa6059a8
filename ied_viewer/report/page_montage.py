"""Which traces an example page shows, and at what gain."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ied_viewer.recording import Channel, ChannelType, Recording
from ied_viewer.recording.montages import AS_RECORDED, Chain, Montage, Trace, available_montages
from ied_viewer.recording.pages import Piece
from ied_viewer.report.wording import round_up
from ied_viewer.review import Mark

_MOST_TRACES = 36
_CLINICAL_GAIN = 7.0
_GAINS = (1, 1.5, 2, 3, 5, 7)


class PageMontage(NamedTuple):
    name: str
    chains: Montage
    left_out: int


def montage_for(recording: Recording, mark: Mark) -> PageMontage:
    """The usual montage that shows the mark's channel, cut down around it to what can be read."""
    montages = available_montages(recording)
    own = recording.find_channel(mark.channel)
    name = next(
        (n for n, m in montages.items() if not own or any(_rows_of(c, own) for c in m)), AS_RECORDED
    )
    chains = montages[name]
    involved = [channel for n in mark.channels if (channel := recording.find_channel(n))]
    home = next((at for at, chain in enumerate(chains) if _rows_of(chain, own)), 0)

    def priority(at: int) -> tuple[bool, bool, bool, bool, int]:
        kind = chains[at][0].active.type
        is_involved = any(_rows_of(chains[at], channel) for channel in involved)
        is_usual = kind in (ChannelType.SCALP, ChannelType.ECG)
        return at != home, not is_involved, not is_usual, kind is ChannelType.OTHER, abs(at - home)

    kept: dict[int, Chain] = {}
    room = _MOST_TRACES
    for at in sorted(range(len(chains)), key=priority):
        chain = chains[at]
        if at == home and len(chain) > room:
            centre = min(_rows_of(chain, own), default=0)
            chain = chain[min(max(centre - room // 2, 0), len(chain) - room) :][:room]
        if len(chain) <= room:
            kept[at] = chain
            room -= len(chain)
    left_out = sum(map(len, chains)) - sum(map(len, kept.values()))
    return PageMontage(name, tuple(kept[at] for at in sorted(kept)), left_out)


def gains_for(
    traces: Sequence[Trace], pieces: Sequence[Piece], onset: float, row_height: float
) -> dict[ChannelType, float]:
    """µV/mm. The scalp keeps the clinical gain unless the page would be unreadable at it."""
    sizes: dict[ChannelType, list[tuple[float, float]]] = {}
    for piece in pieces:
        near = np.abs(piece.times - onset) < 0.6
        peaks = np.ptp(piece.values[:, near] if near.any() else piece.values, axis=1)
        backgrounds = np.ptp(np.percentile(piece.values, (2, 98), axis=1), axis=0)
        for row, peak, background in zip(piece.rows, peaks, backgrounds, strict=True):
            if not any(channel.bad for channel in traces[row].own_channels):
                sizes.setdefault(traces[row].active.type, []).append((peak, background))
    gains = {}
    for kind in (ChannelType.SCALP, ChannelType.INTRACRANIAL, ChannelType.ECG):
        if any(trace.active.type is kind for trace in traces):
            peaks, backgrounds = np.array(sizes.get(kind, [(0, 0)])).T
            tallest = min((1.5 if kind is ChannelType.ECG else 4) * row_height, 40)
            needed = float(max(peaks.max() / tallest, np.median(backgrounds) / 1.2 / row_height))
            is_usual = kind is ChannelType.SCALP and 0.1 < needed / _CLINICAL_GAIN < 1.25
            gains[kind] = _CLINICAL_GAIN if is_usual else round_up(max(needed, 0.01), _GAINS)
    return gains


def _rows_of(chain: Chain, channel: Channel | None) -> list[int]:
    return [row for row, trace in enumerate(chain) if channel in trace.own_channels]
