"""Matplotlib figures of what a method has learnt."""

from collections.abc import Sequence

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from ied_viewer.algorithms.arrays import Bools, Floats
from ied_viewer.analysis.maps import ScalpMap, scalp_map
from ied_viewer.detectors.factors import MOST_SHOWN, Factors
from ied_viewer.estimators.epochs import channels_named

_TIME = "ms from the peak"
_COLUMNS = 6
_MOST_LABELS = 32
_AMPLITUDE_BINS = 60
_COLOURS = "RdBu_r"


def plot_factors(
    factors: Factors,
    names: Sequence[str],
    title: str,
    show: bool,
    intracranial: Sequence[bool] = (),
) -> Figure:
    """Courses above fields. A field is a map if each channel has a place on the scalp."""
    temporal, spatial = factors.temporal.T[:MOST_SHOWN], factors.spatial.T[:MOST_SHOWN]
    columns = min(max(len(temporal), len(spatial)), _COLUMNS)
    above, below = (-(-len(kind) // columns) for kind in (temporal, spatial))
    size = max(2.2 * columns, 7), 2.1 * (above + below) + 0.7
    figure = plt.figure(figsize=size, layout="constrained")
    grid = figure.add_gridspec(above + below, columns)
    for index, course in enumerate(temporal):
        axes = figure.add_subplot(grid[index])
        axes.axvline(0, color="0.8", linewidth=0.8)
        axes.plot(1000 * factors.times, course)
        axes.set(title=f"Course {index}", xlabel=_TIME, yticks=[])
    channels = channels_named(names, intracranial)
    on_scalp = all(channel.electrodes for channel in channels)
    for index, field in enumerate(spatial):
        axes = figure.add_subplot(grid[above * columns + index])
        axes.set_title(f"Field {index}: {names[int(np.abs(field).argmax())]}")
        if head := on_scalp and scalp_map(channels, field):
            _draw_head(axes, head)
        else:
            _draw_bars(axes, names, field)
    most = max(factors.temporal.shape[1], factors.spatial.shape[1])
    shown = f", the first {MOST_SHOWN} of {most}" if most > MOST_SHOWN else ""
    figure.suptitle(f"Factors of {title}{shown}")
    figure.supxlabel(factors.hint, fontsize="small", wrap=True)
    return _shown(figure, show)


def plot_projection(
    times: Floats,
    before: Floats,
    after: Floats,
    names: Sequence[str],
    confidence: Floats,
    show: bool,
) -> Figure:
    """A column for each epoch. A row has one scale, so that its epochs can be compared."""
    size = 1 + 3.2 * len(before), 1.2 + 2 * np.clip(0.17 * len(names), 1.6, 4.2)
    figure, grid = plt.subplots(
        2, len(before), figsize=size, sharex=True, sharey=True, squeeze=False, layout="constrained"
    )
    places = -np.arange(len(names))
    for row, segments, stage in zip(grid, (before, after), ("Before", "After"), strict=True):
        spacing = 0.6 * np.abs(segments).max() or 1
        for axes, segment in zip(row, segments, strict=True):
            axes.plot(1000 * times, segment.T / spacing + places, color="C0", linewidth=0.8)
        row[0].set_ylabel(f"{stage} projection")
    for index, (top, bottom) in enumerate(grid.T):
        top.set_title(f"Epoch {index}: confidence {confidence[index]:.2f}")
        bottom.set_xlabel(_TIME)
    step = -(-len(names) // _MOST_LABELS)
    grid[0, 0].set_yticks(places[::step], names[::step])
    for axes in grid[:, 0]:
        axes.tick_params(axis="y", labelsize="x-small")
    return _shown(figure, show)


def plot_candidates(times: Floats, waveforms: Floats, is_true: Bools, show: bool) -> Figure:
    """The share of each kind's waveforms at each amplitude and time, and the two means."""
    figure, (*maps, means) = plt.subplots(
        1, 3, figsize=(11, 3.6), sharex=True, sharey=True, layout="constrained"
    )
    low, high = np.quantile(waveforms, (0.001, 0.999))
    edges = np.linspace(low, high, _AMPLITUDE_BINS + 1)
    kinds = {"True": waveforms[is_true], "False": waveforms[~is_true]}
    shares = [
        np.array([np.histogram(sample, edges)[0] for sample in own.T]).T / len(own)
        for own in kinds.values()
    ]
    top, middles = np.quantile(shares, 0.998), (edges[1:] + edges[:-1]) / 2
    for axes, (kind, own), share, colour in zip(
        maps, kinds.items(), shares, ("C3", "C0"), strict=True
    ):
        image = axes.pcolormesh(1000 * times, middles, share, cmap="Greys", vmin=0, vmax=top)
        axes.set(title=f"{kind} candidates ({len(own)})", xlabel=_TIME)
        for target in (axes, means):
            target.plot(1000 * times, own.mean(axis=0), color=colour, label=kind)
    maps[0].set_ylabel("Trace of the focus (peaks point down)")
    means.set(title="Means", xlabel=_TIME)
    means.legend()
    figure.colorbar(image, ax=maps, label="Share of the candidates")
    return _shown(figure, show)


def _draw_head(axes: Axes, head: ScalpMap) -> None:
    limit = float(np.abs(head.values).max()) or 1
    axes.imshow(head.grid, extent=(-1, 1, -1, 1), cmap=_COLOURS, vmin=-limit, vmax=limit)
    axes.add_patch(Circle((0, 0), 1, fill=False, linewidth=1.5))
    axes.plot((-0.12, 0, 0.12), (0.99, 1.13, 0.99), color="black", linewidth=1.5)
    axes.plot(*head.positions.T, "k.", markersize=2)
    for letter, x in (("L", -0.95), ("R", 0.95)):
        axes.text(x, 0.85, letter, ha="center")
    axes.set(xlim=(-1.15, 1.15), ylim=(-1.1, 1.15))
    axes.set_axis_off()


def _draw_bars(axes: Axes, names: Sequence[str], field: Floats) -> None:
    axes.bar(range(len(field)), field, color=np.where(field < 0, "C0", "C3").tolist())
    step = -(-len(names) // (_MOST_LABELS // 2))
    axes.set_xticks(range(0, len(names), step), names[::step], rotation=90, fontsize="x-small")
    axes.set_yticks([])


def _shown(figure: Figure, show: bool) -> Figure:
    # Without a screen, showing would only warn.
    if show and plt.get_backend().lower() not in ("agg", "pdf", "svg", "ps"):
        plt.show()
    return figure
