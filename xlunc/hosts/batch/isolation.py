"""Running a job in a process of its own, so that a crash or an endless formula harms no other."""

import importlib
import os
import pickle
import sys
import threading
import time
from dataclasses import replace

from xlunc.errors import XluncError
from xlunc.hosts.batch.processes import Worker
from xlunc.hosts.headless.job import Job, saved
from xlunc.hosts.headless.result import Finding, Recalculation, failed
from xlunc.locales import Lang, tr, using_language

Answer = tuple[Recalculation, bytes | None]

_lock = threading.Lock()
_idle: list[Worker] = []
_busy: dict[Worker, str] = {}


def _forget_workers() -> None:
    """A forked process must not share its parent's pipes."""
    for worker in _idle:
        worker.let_go()
    _idle.clear()
    _busy.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_workers)


def fork_workers(count: int) -> None:
    """Start workers the quick way where that is safe; elsewhere they start when needed."""
    if sys.platform == "linux" and threading.active_count() == 1:
        importlib.import_module("formualizer")
        for _ in range(count):
            _idle.append(Worker(fork=True))


def run_isolated(job: Job, lang: Lang, seconds: float, batch: str, save: bool) -> Answer:
    """A failure of any kind is a result with one problem. Without `save`, the caller must."""
    with using_language(lang):
        answer = _asked(job, lang, seconds, batch)
        return (written(job, *answer), None) if save else answer


def written(job: Job, result: Recalculation, content: bytes | None) -> Recalculation:
    try:
        return saved(result, job, content)
    except XluncError as error:
        return replace(result, problems=(*result.problems, Finding(None, str(error))))


def _asked(job: Job, lang: Lang, seconds: float, batch: str) -> Answer:
    worker = _borrow(batch)
    started = time.monotonic()
    try:
        return worker.ask(job, lang, seconds)
    except (EOFError, OSError, pickle.UnpicklingError):
        worker.close()
        reason = tr("The recalculation crashed; the workbook may need more memory than there is.")
        if time.monotonic() - started >= seconds:
            reason = tr("Stopped at the time limit of {seconds} s.", seconds=seconds)
        return failed(job.path, reason), None
    finally:
        with _lock:
            del _busy[worker]
            _idle.append(worker)


def stop(batch: str) -> None:
    """End the processes that work for this batch, and those that wait for work."""
    with _lock:
        for worker in (each for each, owner in _busy.items() if owner == batch):
            worker.kill()
        while _idle:
            _idle.pop().close()


def _borrow(batch: str) -> Worker:
    with _lock:
        while _idle and not _idle[-1].is_usable():
            _idle.pop().close()
        worker = _idle.pop() if _idle else Worker()
        _busy[worker] = batch
    return worker
