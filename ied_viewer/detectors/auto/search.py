"""Going through all kinds of channel in step, so that the first marks are known early."""

import math
from collections.abc import Generator, Sequence
from contextlib import ExitStack, closing
from functools import partial
from typing import Protocol

from threadpoolctl import threadpool_limits

from ied_viewer.progress import Progress
from ied_viewer.review import Mark


class Search(Protocol):
    """One pass through the channels of these `names`, which are read together."""

    names: tuple[str, ...]

    def run(self, progress: Progress) -> Generator[float]:
        """Yields, as it goes, the time up to which it can give `early_marks`."""

    def early_marks(self, start: float, stop: float) -> list[Mark]:
        """As far as what has been read can tell."""

    def marks(self) -> list[Mark]:
        """Once it has run."""


def run_in_step(searches: Sequence[Search], progress: Progress) -> Generator[float]:
    """Yields the time that all of them have reached, until all have ended."""
    channels = sum(len(search.names) for search in searches)
    done, reached = [0.0] * len(searches), [0.0] * len(searches)

    def report(index: int, fraction: float, stage: str) -> None:
        done[index] = fraction * len(searches[index].names) / channels
        progress(sum(done), stage)

    # Each sets this limit too, but they end in any order, and the last would leave it set.
    with threadpool_limits(1), ExitStack() as stack:
        runs = [
            stack.enter_context(closing(search.run(Progress(partial(report, index)))))
            for index, search in enumerate(searches)
        ]
        while (least := min(reached)) < math.inf:
            yield least
            behind = reached.index(least)
            reached[behind] = next(runs[behind], math.inf)
