"""The picture of a comparison over all thresholds."""

from pathlib import Path

import numpy as np

from ied_viewer.analysis.evaluation import Comparison
from ied_viewer.errors import IedViewerError
from ied_viewer.files import atomic_write

_FORMATS = (".png", ".pdf", ".svg")


def save_curve(comparison: Comparison, path: Path) -> None:
    """Sensitivity against false marks, beside sensitivity, precision and F1 by threshold."""
    if path.suffix.lower() not in _FORMATS:
        raise IedViewerError(f"Cannot plot to {path.name}. End it in {', '.join(_FORMATS)}.")
    from matplotlib.figure import Figure

    def column(name: str) -> list[float]:
        values = (getattr(point, name) for point in comparison.curve)
        return [np.nan if value is None else value for value in values]

    figure = Figure(figsize=(10, 4.2), layout="constrained")
    trade, by_threshold = figure.subplots(1, 2)
    chosen = comparison.summary
    cost = "false_per_minute" if comparison.minutes else "false"
    trade.plot([0, *column(cost)], [0, *column("sensitivity")], drawstyle="steps-post")
    trade.plot(
        getattr(chosen, cost),
        chosen.sensitivity or 0,
        "ko",
        label=f"threshold {chosen.threshold:g}",
    )
    trade.set_xscale("symlog", linthresh=1)
    trade.set_xticks([0, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 1000, 10_000])
    trade.xaxis.set_major_formatter("{x:g}")
    trade.set_xlim(0, 1.1 * max([1, *column(cost)]))
    trade.set_xlabel("False marks a minute" if comparison.minutes else "False marks")
    trade.set_ylabel("Sensitivity")
    for name, style in (("sensitivity", "-"), ("precision", "--"), ("f1", ":")):
        values = column(name)
        by_threshold.plot(
            [*column("threshold"), *[0] * bool(values)],
            [*values, *values[-1:]],
            style,
            drawstyle="steps-post",
            label=name.capitalize(),
        )
    by_threshold.axvline(chosen.threshold, color="black", linewidth=0.8)
    by_threshold.set(xlabel="Threshold", xlim=(0, 1))
    for axes in (trade, by_threshold):
        axes.set_ylim(0, 1.02)
        axes.grid(alpha=0.3)
        axes.legend(loc="lower right")
    figure.suptitle(f"{comparison.references} reference marks, within {comparison.tolerance:g} s")
    with atomic_write(path) as temporary:
        figure.savefig(temporary, format=path.suffix.lower()[1:], dpi=130)
