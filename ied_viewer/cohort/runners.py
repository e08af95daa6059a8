"""Running jobs in this process, in several, or on a Dask cluster. Outcomes come as they finish."""

import multiprocessing
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool

from ied_viewer.cohort.job import DIED, Job, Outcome, attempt
from ied_viewer.errors import IedViewerError

_CONNECT_SECONDS = 10
_WORKER_WAIT_SECONDS = 600


def run_locally(jobs: Sequence[Job], processes: int) -> Iterator[Outcome]:
    if processes == 1 or len(jobs) == 1:
        yield from map(attempt, jobs)
        return
    waiting = list(jobs)
    while waiting:
        yield from _run_pool(waiting, processes)
        # A death breaks the whole pool, so the jobs that were under way each get one alone.
        suspects, waiting = waiting[:processes], waiting[processes:]
        for job in suspects:
            yield from _run_pool(alone := [job], 1)
            yield from (Outcome.failure(job, DIED) for job in alone)


def run_on_cluster(jobs: Sequence[Job], scheduler: str) -> Iterator[Outcome]:
    """The workers need IED Viewer, and the files under the same paths."""
    try:
        import distributed
    except ImportError as error:
        raise IedViewerError(
            'A scheduler needs the cluster extra. In the checkout, run: pip install ".[cluster]"'
        ) from error
    try:
        client = distributed.Client(scheduler, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise IedViewerError(
            f"No Dask scheduler answers at {scheduler}. Check the address, such as tcp://host:8786."
        ) from error
    with client:
        try:
            client.wait_for_workers(1, timeout=_WORKER_WAIT_SECONDS)
        except TimeoutError as error:
            raise IedViewerError(
                f"The scheduler at {scheduler} has no workers. Start some."
            ) from error
        futures = {client.submit(attempt, job, pure=False): job for job in jobs}
        for future in distributed.as_completed(futures):
            try:
                yield future.result()
            except Exception as error:
                cause = f"The cluster could not finish it ({type(error).__name__}: {error})."
                yield Outcome.failure(futures[future], cause)


def _run_pool(waiting: list[Job], processes: int) -> Iterator[Outcome]:
    """Removes each finished job from `waiting`. Spawning behaves the same on every system."""
    pool = ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"))
    try:
        futures = {pool.submit(attempt, job): job for job in waiting}
        for future in as_completed(futures):
            if not isinstance(future.exception(), BrokenProcessPool):
                waiting[:] = [job for job in waiting if job is not futures[future]]
                yield future.result()
    finally:
        pool.shutdown(cancel_futures=True)
