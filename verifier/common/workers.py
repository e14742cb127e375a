"""The one seam for parallel work: a `concurrent.futures.Executor`, over local processes or a Dask cluster."""

import contextlib
import itertools
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, ProcessPoolExecutor, wait
from dataclasses import dataclass
from typing import TypeVar

from verifier.common import limits
from verifier.common.rationals import as_integer
from verifier.common.text import printable
from verifier.errors import InputError, MissingDependency, WorkerError

Task = TypeVar("Task")
Result = TypeVar("Result")

_TASKS_PER_WORKER = 3
_CONNECT_SECONDS = 10


@dataclass(frozen=True)
class Workers:
    """`count` workers behind an Executor, or this process alone if there is none."""

    executor: Executor | None = None
    count: int = 1

    def map_unordered(self, function: Callable[[Task], Result], tasks: Iterable[Task]) -> Generator[Result]:
        """`function` of each task, in order of completion. Tasks are drawn lazily, a few for each worker at a time."""
        if self.executor is None:
            yield from map(function, tasks)
            return
        waiting = iter(tasks)
        running: set[Future[Result]] = set()
        try:
            while True:
                room = _TASKS_PER_WORKER * self.count - len(running)
                running |= {self.executor.submit(function, task) for task in itertools.islice(waiting, room)}
                if not running:
                    return
                finished, running = wait(running, return_when=FIRST_COMPLETED)
                yield from (future.result() for future in finished)
        except BrokenExecutor as error:
            raise WorkerError("a worker process died; it may have run out of memory") from error
        finally:
            for future in running:
                future.cancel()


SERIAL = Workers()


def available_cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def open_workers(jobs: int | None = None, scheduler: str | None = None) -> contextlib.AbstractContextManager[Workers]:
    """`jobs` local processes (by default one for each core), or the Dask cluster whose scheduler has this address."""
    if scheduler is not None:
        if jobs is not None:
            raise InputError("give --jobs or --scheduler, not both")
        return _cluster(scheduler)
    count = available_cores() if jobs is None else limits.JOBS.check(as_integer(jobs, "jobs", least=1), "jobs")
    return contextlib.nullcontext(SERIAL) if count == 1 else _pool(count)


@contextlib.contextmanager
def _pool(count: int) -> Iterator[Workers]:
    strangers = set(multiprocessing.active_children())
    executor = ProcessPoolExecutor(count, initializer=_serve_parent)
    try:
        yield Workers(executor, count)
    finally:
        # Nobody is left to read what is still running, and compiled tasks cannot be asked to stop.
        for worker in set(multiprocessing.active_children()) - strangers:
            worker.terminate()
        executor.shutdown(cancel_futures=True)


def _serve_parent() -> None:
    """Leave Ctrl-C to the parent, and end when it does, however it does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def end_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=end_with_parent, daemon=True).start()


@contextlib.contextmanager
def _cluster(address: str) -> Iterator[Workers]:
    try:
        from distributed import Client
    except ImportError as error:
        raise MissingDependency("--scheduler needs the extra `cluster`: pip install '.[cluster]'") from error
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise WorkerError(f"no Dask scheduler answers at {printable(address)}") from error
    with client:
        yield Workers(client.get_executor(pure=False), max(1, sum(client.nthreads().values())))
