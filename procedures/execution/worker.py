"""A worker process: it takes jobs on standard input and answers on standard output."""

import ctypes
import faulthandler
import gc
import os
import pickle
import queue
import signal
import sys
import threading
import time
import traceback
from contextlib import suppress
from typing import IO, Any

READY = b"osmodels worker ready\n"
_PR_SET_PDEATHSIG = 1

# A pickled job, its timeout, and for a worker on another machine the fingerprint of its model.
Request = tuple[bytes, float, str]


def main() -> None:
    if sys.platform == "linux":  # the kernel ends it with its parent, even inside the engine
        with suppress(OSError, AttributeError):
            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # Whatever a model prints goes to the log, and not into the answers.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    faulthandler.enable()

    from osmodels import engine
    from osmodels.errors import EngineError
    from procedures.execution.fingerprint import fingerprint
    from procedures.execution.runs import run_job
    from procedures.execution.store import versions
    from records.errors import InputError

    pulse = _Pulse(answers)
    analyze = engine.ops.analyze

    def analyze_and_beat(*arguments: Any) -> Any:
        pulse.beat()
        return analyze(*arguments)

    engine.ops.analyze = analyze_and_beat  # type: ignore[attr-defined]
    made_by = versions()
    inbox: queue.SimpleQueue[Request] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, inbox), daemon=True).start()
    answers.write(READY)
    _send(answers, "ready", made_by)
    gc.freeze()  # the imports stay for good, and need not be searched for garbage
    confirmed = {""}
    while True:
        payload, pulse.timeout, built = inbox.get()
        pulse.beat(force=True)
        try:
            job = pickle.loads(payload)
        except Exception as error:
            _send(answers, "stop", f"a worker cannot load the model ({error!r})")
            continue
        try:
            answer: tuple[str, Any]
            if built in confirmed or fingerprint(job.model) == built:
                confirmed.add(built)
                answer = "done", run_job(job)
            else:
                answer = "stop", "a worker builds or analyzes the model by other formulas than ours"
        except InputError as error:  # the same job would be refused anywhere
            answer = "refused", f"{job.record.name}: {error}"
        except (OSError, EngineError) as error:  # the machine's fault, not the run's
            answer = "stop", f"a worker cannot go on ({error})"
        except Exception as error:
            traceback.print_exc()
            answer = "raised", f"{type(error).__name__}: {error}"
        faulthandler.cancel_dump_traceback_later()
        _send(answers, *answer)


class _Pulse:
    """Signs of life for the parent, and a watchdog that works while the engine holds Python."""

    def __init__(self, answers: IO[bytes]) -> None:
        self.answers, self.timeout, self.last = answers, 0.0, 0.0

    def beat(self, force: bool = False) -> None:
        now = time.monotonic()
        if force or now - self.last > self.timeout / 20:
            self.last = now
            faulthandler.dump_traceback_later(self.timeout, exit=True)
            _send(self.answers, "alive", None)


def _send(answers: IO[bytes], kind: str, value: object) -> None:
    answers.write(pickle.dumps((kind, value)))
    answers.flush()


def _listen(requests: IO[bytes], inbox: "queue.SimpleQueue[Request]") -> None:
    try:
        while True:
            inbox.put(pickle.load(requests))
    finally:
        os._exit(0)  # the pipe closes when the parent dies
