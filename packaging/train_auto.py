"""Rebuild the model of the `auto` detector from normal EEG and simulated discharges.

usage: python packaging/train_auto.py [--normal FOLDER] [--seed N] [-o MODEL]

Needs the `deep` extra. docs/auto.md describes the data and the method.
"""

import argparse
from pathlib import Path

import torch
from auto_training.backgrounds import load_person, split_people
from auto_training.fitting import fit_network
from auto_training.second_look import fit_second_look
from rich.progress import Progress as Bar
from threadpoolctl import threadpool_limits

from ied_viewer.detectors.auto.scalp import MODEL_PATH
from ied_viewer.detectors.model import Model, save_model
from ied_viewer.progress import Progress

NORMAL = Path(__file__).parents[2] / "shared" / "data" / "normal"


def train(folder: Path, seed: int, steps: int, scenes: int, progress: Progress) -> Model:
    trained_on, left_out = split_people(folder)
    people = [load_person(path) for path in trained_on]
    torch.set_num_threads(1)
    with threadpool_limits(1):
        arrays = fit_network(people, steps, seed, progress.part(0, 0.92)).arrays()
        arrays |= fit_second_look(
            people, arrays, scenes, seed, progress.part(0.92, 1, "recurrence")
        )
    facts = {
        "seed": seed,
        "steps": steps,
        "scenes": scenes,
        "trained_on": [path.stem for path in trained_on],
        "left_out": [path.stem for path in left_out],
    }
    return Model(detector="auto", parameters={}, channels=(), arrays=arrays, facts=facts)


def main() -> None:
    parser = argparse.ArgumentParser(description="Rebuild the model of the auto detector.")
    parser.add_argument(
        "--normal", type=Path, default=NORMAL, help="EDFs with the 10-20 electrodes"
    )
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--steps", type=int, default=10_000, help="batches for the network")
    parser.add_argument("--scenes", type=int, default=1200, help="recordings for the second look")
    parser.add_argument("-o", "--output", type=Path, default=MODEL_PATH)
    given = parser.parse_args()
    if not any(given.normal.glob("*.edf")):
        parser.error(f"{given.normal} holds no EDF file. Give the folder with --normal.")
    with Bar() as bar:
        task = bar.add_task("reading", total=1)
        progress = Progress(lambda done, stage: bar.update(task, completed=done, description=stage))
        model = train(given.normal, given.seed, given.steps, given.scenes, progress)
    save_model(model, given.output)


if __name__ == "__main__":
    main()
