"""The process that recalculates: it reads jobs from a pipe, and answers each."""

import faulthandler
import gc
import os
import pickle
import shutil
import sys
import tempfile
import threading
import time
from contextlib import suppress
from typing import IO, NoReturn

from xlunc.errors import XluncError
from xlunc.hosts.headless.job import Job
from xlunc.hosts.headless.recalculation import run
from xlunc.hosts.headless.result import Recalculation, failed
from xlunc.locales import tr, using_language

_OBJECTS_BETWEEN_COLLECTIONS = 500_000
_SECONDS_BETWEEN_COLLECTIONS = 1.0  # the engine's memory counts as no objects
_SECONDS_BETWEEN_LOOKS = 0.5
_SHARE_FOR_CONVERSION = 0.9  # LibreOffice must be ended before this process is


def serve(jobs: IO[bytes], answers: IO[bytes], scratch: str, parent: int) -> NoReturn:
    tempfile.tempdir = scratch
    nowhere = os.open(os.devnull, os.O_WRONLY)
    for stream in (1, 2):  # nothing that a library prints may get among the answers
        os.dup2(nowhere, stream)
    gc.freeze()  # the collector need not visit the modules again and again
    modules = len(sys.modules)
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    _limit_memory()
    threading.Thread(target=_end_with_parent, args=(parent, scratch), daemon=True).start()
    collected = time.monotonic()
    with suppress(EOFError, BrokenPipeError, KeyboardInterrupt):
        while True:
            job, lang, seconds = pickle.load(jobs)
            # This watchdog needs no interpreter, so it also ends a call that never returns.
            faulthandler.dump_traceback_later(seconds, exit=True, file=nowhere)
            with using_language(lang):
                answer = _answer(job, seconds)
            faulthandler.cancel_dump_traceback_later()
            pickle.dump(answer, answers)
            answers.flush()
            if time.monotonic() - collected > _SECONDS_BETWEEN_COLLECTIONS:
                gc.collect()
                collected = time.monotonic()
                if len(sys.modules) > modules:  # the jobs have imported more
                    modules = len(sys.modules)
                    gc.freeze()
    _end(scratch)


def _end_with_parent(parent: int, scratch: str) -> None:
    if sys.platform == "win32":  # there getppid never changes, and may name a venv's launcher
        import _winapi

        with suppress(OSError):  # it has ended already
            handle = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent)
            _winapi.WaitForSingleObject(handle, _winapi.INFINITE)
    else:
        nearest = os.getppid()
        while os.getppid() == nearest:
            time.sleep(_SECONDS_BETWEEN_LOOKS)
    _end(scratch)


def _end(scratch: str) -> NoReturn:
    shutil.rmtree(scratch, ignore_errors=True)
    os._exit(0)  # nothing is left to save, and freeing a large workbook takes time


def _answer(job: Job, seconds: float) -> tuple[Recalculation, bytes | None]:
    try:
        return (job.work or run)(job, seconds * _SHARE_FOR_CONVERSION)
    except XluncError as error:
        reason = str(error)
    except MemoryError:
        reason = tr("There is not enough memory; use fewer cells.")
    except KeyboardInterrupt:
        raise
    except BaseException as error:  # a panic of the engine is no Exception
        reason = tr("Internal error in xlunc, please report it: {cause}", cause=repr(error))
    return failed(job.path, reason), None


def _limit_memory() -> None:
    """A huge workbook should fail by itself, before the system has to end other programs."""
    if sys.platform == "linux":
        import resource

        half = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // 2
        soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
        if soft == resource.RLIM_INFINITY or soft > half:
            resource.setrlimit(resource.RLIMIT_DATA, (half, hard))
