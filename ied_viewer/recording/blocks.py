"""Streaming a whole recording through a function, a block at a time, on several cores."""

import math
import os
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import TypeVar

from threadpoolctl import threadpool_limits

from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording.recording import Span
from ied_viewer.recording.windows import Reader, Window

T = TypeVar("T")

_MAX_THREADS = 4
_VALUES_PER_BLOCK = 1_000_000


@dataclass(frozen=True)
class Block(Window):
    """A window with margins. The `core` slices of all blocks tile the recording exactly once."""

    core: slice


def block_seconds(reader: Reader) -> float:
    """A length that bounds memory and the wait for a cancel, whatever the channel count."""
    per_second = sum(channel.rate for channel in reader.channels)
    return min(max(_VALUES_PER_BLOCK / per_second, 20.0), 180.0)


def map_blocks(
    work: Callable[[Block], T],
    reader: Reader,
    *,
    margin: float,
    seconds: float | None = None,
    align: int = 1,
    progress: Progress = SILENT,
) -> Iterator[T]:
    """Yield `work(block)` in time order. `work` runs on several threads.

    Blocks have `margin` seconds of context on each side and never cross a gap. Their first
    samples and cores start at multiples of `align` samples from the start of their span.
    """
    step = align * math.ceil((seconds or block_seconds(reader)) * reader.rate / align)
    context = align * math.ceil(margin * reader.rate / align)
    plan: list[tuple[Span, int, int]] = []
    for span in reader.recording.spans:
        length = round((span.stop - span.start) * reader.rate)
        plan += [(span, first, min(first + step, length)) for first in range(0, length, step)]

    def run(span: Span, first: int, last: int) -> T:
        window = reader.read_samples(span, first - context, last + context)
        core = slice(context, context + last - first)
        return work(Block(window.data, window.rate, window.start, core))

    threads = min(os.cpu_count() or 1, _MAX_THREADS)
    pending: deque[Future[T]] = deque()
    # Blocks already fill the cores; BLAS threads on top would only contend.
    with threadpool_limits(1), ThreadPoolExecutor(threads) as pool:
        try:
            for done in range(len(plan)):
                progress(done / len(plan))
                for job in plan[done + len(pending) : done + threads + 1]:
                    pending.append(pool.submit(run, *job))
                yield pending.popleft().result()
        finally:
            pool.shutdown(cancel_futures=True)
    progress(1.0)
