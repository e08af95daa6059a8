"""Rebuild the shipped model of auto. Needs the `deep` extra; docs/auto.md credits the data.

One machine gives the same model for the same seed.
"""

import argparse
from pathlib import Path

from rich.progress import Progress as Bar

from ied_viewer.detectors.auto.training.shipped import build_depth, build_scalp
from ied_viewer.detectors.auto.weights import MODEL_PATH, model_arrays
from ied_viewer.detectors.model import Model, load_model, save_model
from ied_viewer.files import check_writable
from ied_viewer.progress import Progress
from ied_viewer.recording.channel import ChannelType

_BUILDERS = {
    ChannelType.SCALP: (build_scalp, 12_000),
    ChannelType.INTRACRANIAL: (build_depth, 20_000),
}
_NEEDED = ("normal", "clinical/labels.csv", "depth/normal", "depth/channels.tsv")


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("network", type=ChannelType, choices=list(_BUILDERS))
    parser.add_argument("data", type=Path, help=f"the folder with {', '.join(_NEEDED)}")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--steps", type=int, help="batches to train on")
    parser.add_argument(
        "-o", "--output", type=Path, default=MODEL_PATH, help="keeps its other network"
    )
    given = parser.parse_args(arguments)
    if missing := [name for name in _NEEDED if not (given.data / name).exists()]:
        parser.error(f"{given.data} has no {missing[0]}.")
    check_writable(given.output)
    build, steps = _BUILDERS[given.network]
    with Bar() as bar:
        task = bar.add_task("reading", total=1)
        progress = Progress(lambda done, stage: bar.update(task, completed=done, description=stage))
        weights, facts = build(given.data, given.seed, given.steps or steps, progress)
    arrays = model_arrays({given.network: weights})
    if given.output.exists():
        earlier = load_model(given.output)
        arrays, facts = earlier.arrays | arrays, earlier.facts | facts
    model = Model(detector="auto", parameters={}, channels=(), arrays=arrays, facts=facts)
    save_model(model, given.output)


if __name__ == "__main__":
    main()
