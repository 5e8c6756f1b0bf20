"""Feeds the workers from many searches at once, through the store."""

import math
import queue
import sys
import warnings
from collections import deque
from collections.abc import Generator, Iterable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, field, replace
from os import PathLike
from typing import Any

import cloudpickle
from tqdm import tqdm

from osmodels import units
from osmodels.errors import ModelError
from osmodels.model import Model
from procedures.execution.cluster import ClusterPool
from procedures.execution.fingerprint import fingerprint
from procedures.execution.notices import OLDER_RUN, VersionWarning
from procedures.execution.pool import RUNS_PER_WORKER, Crash, LocalPool, worker_count
from procedures.execution.runs import Job, RunSummary
from procedures.execution.store import Store, Versions, versions
from procedures.quantities import positive_quantity
from records.errors import InputError, OutOfRangeWarning

TIMEOUT = 600.0
_CATEGORIES = {each.__name__: each for each in (OutOfRangeWarning, RuntimeWarning)}

# A search yields a batch of jobs, is sent their summaries, and at last returns its result.
Search = Generator[list[Job], list[RunSummary], Any]


@dataclass(eq=False)
class Task:
    search: Search
    length: float  # any measure of how long its runs take
    runs_reused: int = 0
    result: Any = None
    batch: list[Any] = field(default_factory=list)


@dataclass(frozen=True)
class Scales:
    """The scale factors at which a model has run under a record, in the order of the runs."""

    current: list[float] = field(default_factory=list)
    older: list[float] = field(default_factory=list)
    older_revisions: list[int] = field(default_factory=list)


def single(job: Job) -> Search:
    return (yield [job])[0]


class Runner:
    """What a search asks for depends only on its own answers, never on the order of the work."""

    def __init__(
        self,
        *,
        workers: int | None = None,
        out: str | PathLike[str] | None = None,
        progress: bool = False,
        client: Any = None,
        timeout: float | None = None,
        accept_older: bool = False,
        runs_per_worker: int = RUNS_PER_WORKER,
        longest_first: bool = True,
    ) -> None:
        if client is not None and workers is not None:
            raise InputError("give either workers, for this machine, or a Dask cluster; not both")
        self._timeout = TIMEOUT
        if timeout is not None:
            self._timeout = positive_quantity("timeout", timeout, units.TIME)
        if self._timeout > 1e6:
            raise InputError(f"timeout must be between 0 and 1e6 seconds, not {timeout}")
        self._accept_older = accept_older
        self._size = worker_count(workers)
        self._out, self._progress, self._client = out, progress, client
        self._runs_per_worker, self._longest_first = runs_per_worker, longest_first
        self._kept: LocalPool | None = None

    @contextmanager
    def started(self, searches: int) -> Iterator[None]:
        """Let workers for so many searches start up meanwhile, and serve each `run` in the block.

        An error in a `run` must end the block.
        """
        if self._client is not None or self._kept is not None:
            yield
            return
        with closing(self._local_pool()) as self._kept:
            try:
                self._kept.launch(searches)
                yield
            finally:
                self._kept = None

    def _local_pool(self) -> LocalPool:
        return LocalPool(self._size, self._timeout, self._runs_per_worker)

    def accepted_scales(self, models: Iterable[Model]) -> dict[tuple[str, str], Scales]:
        """With `accept_older`, the scales of the stored runs, by model hash and record name."""
        scales: dict[tuple[str, str], Scales] = {}
        if self._accept_older and self._out is not None:
            built = {model.content_hash: fingerprint(model) for model in models}
            with closing(Store(self._out)) as store:
                for row in store.rows("model_hash", "record", "scale", "built", "revision"):
                    found = scales.setdefault((row["model_hash"], row["record"]), Scales())
                    if row["built"] == built.get(row["model_hash"]):
                        found.current.append(row["scale"])
                    else:
                        found.older.append(row["scale"])
                        found.older_revisions.append(row["revision"])
        return scales

    def run(self, tasks: Sequence[Task], unit: str) -> list[Any]:
        """The result of each task's search."""
        with ExitStack() as stack:
            store = None if self._out is None else stack.enter_context(closing(Store(self._out)))
            pool: LocalPool | ClusterPool
            if self._client is None:
                pool = self._kept or stack.enter_context(closing(self._local_pool()))
            else:
                pool = stack.enter_context(closing(ClusterPool(self._client, self._timeout)))
            bar = tqdm(
                total=len(tasks),
                unit=unit,
                disable=not self._progress,
                smoothing=0,
                mininterval=0.2 if sys.stderr and sys.stderr.isatty() else 5,
                miniters=0,
            )
            stack.callback(bar.close)
            ordered = sorted(tasks, key=lambda task: -task.length) if self._longest_first else tasks
            session = _Session(pool, store, bar, self._accept_older)
            session.run(deque(ordered))
        if store is not None:
            # Their keys show that this release would have built and analyzed the same model.
            engines = {made for made in store.versions_read if made[1] != versions()[1]}
            _warn_of_others(engines, str(store.path), "use a new folder to redo them")
            _warn_of_accepted(session, store)
        _warn_of_others(session.made_by, "the workers", "install this release on every worker")
        return [task.result for task in tasks]


def _warn_of_others(made_by: set[Versions], source: str, fix: str) -> None:
    if made_by and (others := sorted(made_by - {versions()})):
        names = "; ".join(f"osmodels {ours} with OpenSees {its}" for ours, its in others)
        message = f"{source} supplied runs made by {names}; {fix}"
        warnings.warn(message, VersionWarning, stacklevel=4)


def _warn_of_accepted(session: "_Session", store: Store) -> None:
    if session.accepted:
        others = session.runs + session.reused - session.accepted
        message = (
            f"{session.accepted} runs in {store.path} were accepted from an older release or "
            "formula, so the results may lack corrections made since"
        )
        message += f"; they are mixed with {others} runs of this release" * bool(others)
        warnings.warn(message, VersionWarning, stacklevel=4)


class _Session:
    def __init__(
        self, pool: LocalPool | ClusterPool, store: Store | None, bar: tqdm, accept_older: bool
    ) -> None:
        self.pool, self.store, self.bar, self.accept_older = pool, store, bar, accept_older
        self.fingerprints: dict[tuple[type, str], str] = {}
        self.said: set[str] = set()
        self.ready: deque[str] = deque()
        self.waiting: dict[str, list[tuple[Task, int, Job]]] = {}  # equal jobs share one run
        self.running: dict[Future[Any], str] = {}
        self.finished: queue.SimpleQueue[Future[Any]] = queue.SimpleQueue()
        self.runs = self.reused = self.accepted = 0
        self.made_by: set[Versions] = set()

    def run(self, unstarted: deque[Task]) -> None:
        while unstarted or self.waiting:
            capacity = self.pool.capacity()
            while self.ready and len(self.running) < capacity:
                self._submit(self.ready.popleft())
            # A few spare searches keep every worker busy to the end; more would only hold memory.
            if unstarted and len(self.ready) < 2 * capacity and self.finished.empty():
                self._advance(unstarted.popleft(), None)
                continue
            try:
                self._collect(self.finished.get(timeout=0.5))  # Windows hears Ctrl-C only between
            except queue.Empty:
                continue

    def _submit(self, key: str) -> None:
        job = self.waiting[key][0][2]
        try:
            payload = cloudpickle.dumps(job)
        except Exception as error:
            raise ModelError(
                f"{job.model.title} cannot be sent to a worker ({error}); keep open files, locks "
                "and the like out of what its function uses"
            ) from error
        future = self.pool.submit(payload, self._built(job))
        self.running[future] = key
        future.add_done_callback(self.finished.put)

    def _collect(self, future: Future[Any]) -> None:
        key = self.running.pop(future)
        if (outcome := self.pool.outcome(future)) is None:
            self.ready.appendleft(key)
            return
        summary, made_by = outcome
        askers = self.waiting.pop(key)
        first = askers[0][2]
        if isinstance(summary, Crash):
            crashed = RunSummary(status="crashed", record="", scale=math.nan, **vars(summary))
            summary = _named(crashed, first)
        else:
            self.made_by.add(made_by)
        if self.store is not None:
            self.store.put(first, self._built(first), summary, made_by)
        self._pass_on_warnings(summary)
        for task, place, job in askers:
            task.batch[place] = _named(summary, job)
            self.runs += 1
            if all(task.batch):
                self._advance(task, task.batch)
        self._show(0)

    def _advance(self, task: Task, answers: Any) -> None:
        """Step a search until it needs a run that is not stored, or ends."""
        while answers is None or all(answers):
            try:
                jobs = task.search.send(answers)
            except StopIteration as stop:
                task.result = stop.value
                self._show(1)
                return
            answers = task.batch = [self._ask(task, place, job) for place, job in enumerate(jobs)]

    def _ask(self, task: Task, place: int, job: Job) -> RunSummary | None:
        key = job.key_of(self._built(job))
        if stored := self._stored(job, key):
            self._pass_on_warnings(stored)
            task.runs_reused += 1
            self.reused += 1
            return _named(stored, job)
        if key not in self.waiting:
            self.ready.append(key)
        self.waiting.setdefault(key, []).append((task, place, job))
        return None

    def _built(self, job: Job) -> str:
        model = type(job.model), job.model.content_hash
        if model not in self.fingerprints:
            self.fingerprints[model] = fingerprint(job.model)
        return self.fingerprints[model]

    def _stored(self, job: Job, key: str) -> RunSummary | None:
        if self.store is None:
            return None
        if found := self.store.get(key):
            return found
        built = self._built(job)
        if self.accept_older and (found := self.store.older(job, built)):
            self.accepted += 1
            return _marked_older(found)
        if self.store.has_older(job, built):
            older = f"{self.store.path} holds runs made by an older release or formula"
            self._say(
                f"{older}; those that gave no result, or that are at other scales than are now "
                "needed, cannot be accepted and are being redone. If the first period has moved, "
                "an IDA finds them with the old --period"
                if self.accept_older
                else f"{older}; they are being redone, and the old ones are kept. To use them "
                "instead, give --accept-older (in Python, accept_older=True)",
                VersionWarning,
            )
        return None

    def _pass_on_warnings(self, summary: RunSummary) -> None:
        for line in summary.warnings:
            name, _, message = line.partition(": ")
            self._say(message, _CATEGORIES.get(name, UserWarning))

    def _say(self, message: str, category: type[Warning]) -> None:
        if message not in self.said:
            self.said.add(message)
            with self.bar.external_write_mode(sys.stderr):
                warnings.warn(message, category, stacklevel=1)

    def _show(self, tasks_done: int) -> None:
        self.bar.set_postfix_str(f"{self.runs} run, {self.reused} reused", refresh=False)
        self.bar.update(tasks_done)


def _marked_older(summary: RunSummary) -> RunSummary:
    events = tuple(map(_marked_older, summary.events))
    return replace(summary, doubts=(OLDER_RUN, *summary.doubts), events=events)


def _named(summary: RunSummary, job: Job) -> RunSummary:
    """The same motion may go by another name in this job."""
    events = (
        replace(found, record=event.name, scale=event.record.scale)
        for found, event in zip(summary.events, job.record.events, strict=False)
    )
    return replace(summary, record=job.record.name, scale=job.record.scale, events=tuple(events))
