"""Recalculating many workbooks on an executor."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor, as_completed, wait
from pathlib import Path

from xlunc.errors import InputError
from xlunc.hosts.batch import isolation
from xlunc.hosts.batch.plan import StrPath, plan
from xlunc.hosts.batch.summary import write_summary
from xlunc.hosts.headless.job import Job
from xlunc.hosts.headless.result import Recalculation, failed
from xlunc.locales import current_language, tr

TIME_LIMIT = 120.0
_LONGEST_LIMIT = 1e6  # the longest that every system's timer takes


def recalculate_many(
    paths: StrPath | Iterable[StrPath],
    executor: Executor | None = None,
    *,
    output: StrPath | None = None,
    summary: StrPath | None = None,
    freeze: bool = False,
    unlink: bool = False,
    set: Mapping[str, object] | None = None,
    in_place: bool = False,
    timeout: float = TIME_LIMIT,
) -> list[Recalculation]:
    """Recalculate files and folders of workbooks, on all cores or on the given executor.

    There is a result for each workbook, in order, also for one that failed or took longer than
    `timeout` seconds. `output` is a folder, and `summary` an .xlsx or .csv file for the table of
    results. The other options are those of `recalculate`.
    """
    check_time_limit(timeout)
    given = [paths] if isinstance(paths, str | os.PathLike) else list(paths)
    table = None if summary is None else Path(summary)
    planned = plan(given, output, in_place, table) if given else []
    jobs = [Job(path, target, freeze, unlink, dict(set or {})) for path, target in planned]
    results = run_all(jobs, executor, timeout)
    if table:
        write_summary(table, results)
    return results


def run_all(
    jobs: Sequence[Job],
    executor: Executor | None = None,
    seconds: float = TIME_LIMIT,
    on_done: Callable[[], object] = lambda: None,
) -> list[Recalculation]:
    if executor is None:
        with ThreadPoolExecutor(cores()) as threads:
            return run_all(jobs, threads, seconds, on_done)
    batch = os.urandom(8).hex()
    settings = current_language(), float(min(seconds, _LONGEST_LIMIT)), batch
    # Threads leave the writing to this one, so that no worker waits for the disk.
    save_there = not isinstance(executor, ThreadPoolExecutor)
    waiting: dict[Future[isolation.Answer], int] = {}
    results: dict[int, Recalculation] = {}
    try:
        # The largest go first, so that no core waits at the end for one of them.
        for at in sorted(range(len(jobs)), key=lambda each: -_size(jobs[each].path)):
            waiting[executor.submit(isolation.run_isolated, jobs[at], *settings, save_there)] = at
        for future in as_completed(waiting):
            at = waiting.pop(future)
            results[at] = _result(future, jobs[at])
            on_done()
    finally:  # after Ctrl+C too
        running = [each for each in waiting if not each.done() and not each.cancel()]
        isolation.stop(batch)
        if running:
            wait(running, timeout=1)
            isolation.stop(batch)
    return [results[at] for at in range(len(jobs))]


def check_time_limit(seconds: float) -> None:
    if not seconds > 0:
        raise InputError(
            "{name} must be above 0, but it is {value}.", name="timeout", value=seconds
        )


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _size(path: Path) -> int:
    try:
        return path.stat().st_size
    except OSError:
        return 0


def _result(future: "Future[isolation.Answer]", job: Job) -> Recalculation:
    try:
        return isolation.written(job, *future.result())
    except Exception as error:  # such as a cluster's machine that was lost
        return failed(
            job.path, tr("The recalculation could not be run: {cause}", cause=repr(error))
        )
