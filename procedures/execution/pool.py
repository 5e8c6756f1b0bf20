"""Warm worker processes, each watched by a thread. A death or a hang costs one run."""

import os
import pickle
import queue
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from procedures.execution.store import Versions
from procedures.execution.summary import LOG_TAIL, RunSummary
from procedures.execution.worker import READY, Request
from records.errors import InputError

RUNS_PER_WORKER = 250  # then a new process, in case an element or a material leaks
_ATTEMPTS = 2
_MOST_WORKERS = 4096
_START_TIMEOUT, _GRACE = 300.0, 2.0
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS",
     "VECLIB_MAXIMUM_THREADS"),
    "1",
)  # fmt: skip

# A new interpreter that never imports the user's script, so that the script needs no main guard.
# It takes our packages from where the parent found them, whatever the working directory holds.
_START = """
import sys
sys.path[:] = sys.argv[1:]
import records, osmodels, procedures
del sys.path[0]
from procedures.execution.worker import main
main()
"""


class WorkerError(InputError):
    """No run can be done until something outside the runs is put right."""


@dataclass(frozen=True)
class Crash:
    reason: str
    log: str = ""


Outcome = tuple[RunSummary | Crash, Versions]


class Worker:
    """One process at a time, started when needed. Only `stop` may come from another thread."""

    def __init__(self, runs_per_worker: int = RUNS_PER_WORKER) -> None:
        self._runs_per_worker = runs_per_worker
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.Lock()
        self._stopped = self._is_ready = False
        self._versions = ("unknown", "unknown")

    def run(self, payload: bytes, timeout: float, built: str = "") -> Outcome:
        """Run a pickled job; if it crashes, try it again in a new process.

        With `built`, the process must find that same fingerprint for the job's model.
        """
        for _ in range(_ATTEMPTS):
            result = self._attempt((payload, timeout, built))
            if isinstance(result, RunSummary):
                break
        return result, self._versions

    def launch(self) -> None:
        """Start the process ahead of its first run, which will report any trouble."""
        if self._process is None:
            with suppress(WorkerError):
                self._spawn()

    def stop(self) -> None:
        with self._lock:
            self._stopped = True
            if self._process is not None:
                self._process.kill()

    def close(self) -> None:
        with self._lock:
            process, self._process, self._is_ready = self._process, None, False
        if process is not None:
            process.kill()
            process.wait()
            with suppress(OSError):
                self._requests.close()
            shutil.rmtree(self._log.parent, ignore_errors=True)

    def _attempt(self, request: Request) -> RunSummary | Crash:
        timeout = request[1]
        if self._process is None or self._process.poll() is not None or not self._is_ready:
            self._start()
        assert self._process is not None
        with suppress(OSError):
            os.truncate(self._log, 0)
        # From a thread, because writing to a process that is frozen would never return.
        threading.Thread(target=_write, args=(self._requests, request), daemon=True).start()
        kind = "alive"
        while kind == "alive":
            heard = time.monotonic()
            kind, value = self._next(timeout + _GRACE)
        if kind == "done":
            self._runs += 1
            if self._runs >= self._runs_per_worker:
                self.close()
            return value
        if kind == "refused":
            raise InputError(value)
        if kind == "stop":
            raise WorkerError(f"{value}; put that right, and the same command goes on")
        if kind == "raised":
            reason = f"the run raised {value}"
        elif time.monotonic() - heard >= 0.9 * timeout:
            reason = f"the run hung: it took no step for {timeout:g} s"
        else:
            reason = f"the worker {_fate(self._process)}"
        crash = Crash(reason, self._log_tail())
        self.close()
        return crash

    def _start(self) -> None:
        if self._is_ready:
            self.close()
        for _ in range(_ATTEMPTS):
            if self._process is None:
                self._spawn()
            kind, value = self._next(_START_TIMEOUT)
            if kind == "ready":
                self._versions, self._runs, self._is_ready = value, 0, True
                return
            last_line = self._log_tail().strip().rpartition("\n")[2]
            self.close()
        raise WorkerError(f"a worker process does not start: {last_line}; run `osmodels doctor`")

    def _spawn(self) -> None:
        with self._lock:
            if self._stopped:
                raise WorkerError("the campaign was stopped")
            try:
                folder = tempfile.mkdtemp(prefix="osmodels-worker-")
                self._log = Path(folder) / "log"
                own = {"OSMODELS_LOG": str(self._log), "TMPDIR": folder, "MPLBACKEND": "Agg"}
                paths = [str(Path(__file__).parents[2]), *map(str, sys.path)]
                with self._log.open("ab") as log:
                    # In a group of its own, so that Ctrl-C reaches only the parent.
                    process = subprocess.Popen(
                        [sys.executable, "-P", "-u", "-c", _START, *paths],
                        stdin=subprocess.PIPE,
                        stdout=subprocess.PIPE,
                        stderr=log,
                        env=os.environ | _ONE_THREAD | own,
                        start_new_session=True,
                        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
                    )
            except OSError as error:
                raise WorkerError(f"a worker process does not start: {error}") from None
            assert process.stdin is not None
            self._process, self._requests = process, process.stdin
        self._answers: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        threading.Thread(target=_read, args=(process.stdout, self._answers), daemon=True).start()

    def _next(self, timeout: float) -> tuple[str, Any]:
        try:
            return self._answers.get(timeout=timeout)
        except queue.Empty:
            return "silent", None

    def _log_tail(self) -> str:
        with suppress(OSError), self._log.open("rb") as log:
            log.seek(max(self._log.stat().st_size - 2 * LOG_TAIL, 0))
            # On Windows a worker writes on at its old place in a truncated log, after zeros.
            return log.read().replace(b"\0", b"").decode(errors="replace")
        return ""


def _write(requests: IO[bytes], request: object) -> None:
    with suppress(OSError, ValueError):  # the reader reports a death
        requests.write(pickle.dumps(request))
        requests.flush()


def _read(stream: IO[bytes], answers: "queue.SimpleQueue[tuple[str, Any]]") -> None:
    with stream, suppress(Exception):
        if any(line.endswith(READY) for line in stream):  # Python may print as it starts
            while True:
                answers.put(pickle.load(stream))
    answers.put(("died", None))


def _fate(process: "subprocess.Popen[bytes]") -> str:
    try:
        code = process.wait(10)
    except subprocess.TimeoutExpired:
        return "stopped answering"
    with suppress(ValueError):
        return f"was killed by {signal.Signals(-code).name}"
    return f"exited with code {code}"


class LocalPool:
    """Up to `size` workers on this machine."""

    def __init__(self, size: int, timeout: float, runs_per_worker: int = RUNS_PER_WORKER) -> None:
        self._timeout = timeout
        self._workers = [Worker(runs_per_worker) for _ in range(size)]
        self._idle: queue.LifoQueue[Worker] = queue.LifoQueue()
        for worker in self._workers:
            self._idle.put(worker)
        self._threads = ThreadPoolExecutor(size, "osmodels")

    def launch(self, count: int) -> None:
        """Start so many workers now, and do not wait for them. The rest start when needed."""
        for worker in self._workers[::-1][:count]:  # in the order in which `_idle` gives them
            worker.launch()

    def capacity(self) -> int:
        return len(self._workers)

    def submit(self, payload: bytes, built: str) -> Future[Outcome]:
        # These workers run the parent's own files, so they need not confirm `built`.
        return self._threads.submit(self._run, payload)

    def outcome(self, future: Future[Outcome]) -> Outcome:
        return future.result()

    def _run(self, payload: bytes) -> Outcome:
        worker = self._idle.get()
        try:
            return worker.run(payload, self._timeout)
        finally:
            self._idle.put(worker)

    def close(self) -> None:
        for worker in self._workers:
            worker.stop()
        self._threads.shutdown(cancel_futures=True)
        for worker in self._workers:
            worker.close()


def worker_count(workers: int | None) -> int:
    """`workers`, or $OSMODELS_WORKERS, or the cores that this process may use."""
    if (count := _asked_count(workers)) > _MOST_WORKERS:
        raise InputError(f"{count} workers are over the limit of {_MOST_WORKERS}; use one a core")
    return count


def _asked_count(workers: int | None) -> int:
    if workers is not None:
        if isinstance(workers, bool) or not hasattr(workers, "__index__") or workers < 1:
            raise InputError(f"workers must be a whole number from 1 up, not {workers!r}")
        return int(workers)
    if chosen := os.environ.get("OSMODELS_WORKERS", "").strip():
        if not chosen.isdecimal() or int(chosen) < 1:
            raise InputError(f'OSMODELS_WORKERS must be a whole number from 1 up, not "{chosen}"')
        return int(chosen)
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    with suppress(OSError, ValueError):  # a container's share of a larger machine
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text().split())
        cores = min(cores, -(-quota // period))
    return cores
