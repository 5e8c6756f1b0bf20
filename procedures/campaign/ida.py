"""Incremental dynamic analysis (Vamvatsikos and Cornell 2002)."""

import math
import warnings
from collections.abc import Generator, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import zip_longest
from os import PathLike
from typing import Any

from osmodels.errors import AnalysisError
from osmodels.model import Model
from procedures.analysis.modal import Modes, modal
from procedures.analysis.pushover import Pushover
from procedures.analysis.time_history import COLLAPSE_DRIFT
from procedures.campaign.curves import IDA, Curve
from procedures.campaign.first_steps import (
    Guide,
    first_steps,
    guide_for,
    older_search_knew,
    older_steps,
)
from procedures.campaign.method import Method
from procedures.campaign.search import (
    COLLAPSED,
    FAILED,
    hunt_and_fill,
    rounded,
)
from procedures.execution.runner import Runner, Scales, Search, Task
from procedures.execution.runs import Job, RunSummary, Settings
from records.errors import InputError, OutOfRangeWarning
from records.record import Record, require_motion
from records.suite import Suite

# The fill leaves wide gaps where the limit states lie, and a hinge's plastic rotation is far from
# linear across them. Collapse Prevention lies close above Life Safety.
_AIMED_AT, _NEAR = ("io_ratio", "io_ratio", "ls_ratio"), 0.15


def ida(
    model: Model,
    suite: Iterable[Record] | Record,
    *,
    im: str = "sa",
    out: str | PathLike[str] | None = None,
    workers: int | None = None,
    progress: bool = False,
    client: Any = None,
    period: float | str | None = None,
    stripes_g: Sequence[float] | None = None,
    tolerance: float = 0.05,
    fill: int = 3,
    start_g: float | None = None,
    max_g: float = 20.0,
    dt: float | str | None = None,
    free_vibration: float | str | None = None,
    collapse_drift: float = COLLAPSE_DRIFT,
    shortcuts: bool = True,
    timeout: float | None = None,
    accept_older: bool = False,
    scale_last: bool = False,
) -> IDA:
    """Scale each record until the model collapses.

    Args:
        model: The structure.
        suite: The records or sequences.
        im: The intensity measure: "sa" (5%-damped), "pga" or "avg-sa".
        out: A folder in which finished runs are kept, so that none is repeated.
        workers: The number of processes; by default one for each core.
        progress: Show a progress bar.
        client: A Dask client, to use instead of `workers`.
        period: The period of "sa" and "avg-sa" in s; by default the first.
        stripes_g: Run every record at these intensities in g, instead of hunt and fill.
        tolerance: The width of the bracket on each record's lowest collapse, as a ratio.
        fill: The number of further runs below that collapse.
        start_g: Where the hunt starts. By default this is near the collapse of a much
            simpler model, or 0.1 g without `shortcuts`.
        max_g: Where the hunt gives up.
        dt: The time step in s, as in `time_history`.
        free_vibration: The time after the record in s, as in `time_history`.
        collapse_drift: The story drift ratio that counts as a collapse.
        shortcuts: As in `time_history`.
        timeout: A run that takes no step for this many seconds has hung.
        accept_older: Use stored runs of an older release or formula, instead of redoing them.
        scale_last: Scale only the last event of each sequence, which gives the fragility of the
            damaged structure. Intensities and peaks are then those of the last event.

    Returns:
        The curves, with their tables and fragilities.
    """
    method = Method(
        im=im,
        period=period,  # type: ignore[arg-type]  # Method reads its unit
        stripes_g=stripes_g,
        tolerance=tolerance,
        fill=fill,
        start_g=start_g,
        max_g=max_g,
        scale_last=scale_last,
        settings=Settings(
            dt=dt, free_vibration=free_vibration, collapse_drift=collapse_drift, shortcuts=shortcuts
        ),
    )
    runner = Runner(
        workers=workers,
        out=out,
        progress=progress,
        client=client,
        timeout=timeout,
        accept_older=accept_older,
    )
    return trace({"": model}, suite, method, runner)[""]


def trace(
    models: Mapping[str, Model],
    suite: Iterable[Record] | Record,
    method: Method,
    runner: Runner,
    done: Sequence[RunSummary] = (),
    push: Pushover | None = None,
) -> dict[str, IDA]:
    """The IDA of each model, all on the same workers.

    With one model, `done` may hold a run of each record, which becomes a point on its curve,
    and `push` may be its pushover to the collapse drift.
    """
    suite = as_suite(suite)
    for record in suite if method.scale_last else ():
        if len(record.events) < 2:
            raise InputError(
                f"scale_last needs sequences, and {record.name} is one event; see records.sequence"
            )
        require_motion(record.events[-1].record)
    with runner.started(len(models) * len(suite)):
        modes = {name: modal(model) for name, model in models.items()}
        stored = runner.accepted_scales(models.values())
        tasks: dict[str, list[Task]] = {}
        for name, model in models.items():
            guide, period = guide_for(modes[name], method, push), _period(method, modes[name])
            tasks[name], content = [], model.content_hash
            for record, run in zip_longest(suite, done):
                earlier = stored.get((content, record.name), Scales())
                search = _trace_record(model, record, method, period, guide, earlier, run)
                tasks[name].append(Task(search, record.duration))
        runner.run([task for group in tasks.values() for task in group], unit="record")
    return {name: _gathered(modes[name], suite, method, group) for name, group in tasks.items()}


def _period(method: Method, modes: Modes) -> float:
    return method.period or rounded(modes.periods[0])


def _gathered(modes: Modes, suite: Suite, method: Method, tasks: Sequence[Task]) -> IDA:
    traced = [(record, task) for record, task in zip(suite, tasks, strict=True) if task.result]
    if fallen := [r.name for r, task in zip(suite, tasks, strict=True) if not task.result]:
        why = f"{modes.model.title} collapses before the last event"
        if not traced:
            raise AnalysisError(f"no IDA: {why} of every sequence; use a weaker mainshock")
        message = f"{why} of {', '.join(fallen)}; the IDA leaves these out"
        warnings.warn(message, OutOfRangeWarning, stacklevel=1)
        left_out = (*suite.left_out, *(f"{name}: {why}" for name in fallen))
        suite = Suite((record for record, _ in traced), suite.name, left_out)
    return IDA(
        model=modes.model,
        suite=suite,
        method=method,
        period=_period(method, modes),
        curves=tuple(task.result for _, task in traced),
        runs_reused=sum(task.runs_reused for _, task in traced),
        _modes=modes,
    )


def as_suite(suite: Iterable[Record] | Record) -> Suite:
    if isinstance(suite, str | PathLike) or not isinstance(suite, Iterable | Record):
        raise InputError(f"expected records, not {suite!r}; see records.read_suite(path)")
    if not isinstance(suite, Suite):
        suite = Suite([suite] if isinstance(suite, Record) else suite)
    for record in suite:
        require_motion(record)
    return suite


def _trace_record(
    model: Model,
    record: Record,
    method: Method,
    period: float,
    guide: Guide,
    stored: Scales,
    done: RunSummary | None = None,
) -> Search:
    """Its result is a `Curve`, or None if the model collapses before the event that is scaled."""
    measured = record.events[-1].record if method.scale_last else record
    scaled_by = record.last_scaled if method.scale_last else record.scaled
    unscaled = method.intensity_g(measured, period)

    def at_intensity(intensity: float) -> Record:
        return scaled_by(rounded(intensity / unscaled))

    runs: dict[float, RunSummary] = {}
    if done and done.converged:
        runs[rounded(done.scale / record.scale * unscaled)] = done
    if method.stripes_g is not None:
        plan = _stripes(method.stripes_g)
    else:
        start, strides = first_steps(guide, at_intensity, method)
        if older := older_steps(start, stored, unscaled / record.scale, method):
            if guide:
                start, strides = older
            if done and not older_search_knew(done.scale, stored):
                runs.clear()
        plan = hunt_and_fill(
            start,
            strides=strides,
            tolerance=method.tolerance,
            fill=method.fill,
            max_g=method.max_g,
            known=next(((g, _outcome(run, method.settings)) for g, run in runs.items()), None),
        )
    aims = list(_AIMED_AT) if method.fill and method.stripes_g is None else []
    intensities = next(plan)
    while intensities:
        scaled = list(map(at_intensity, intensities))
        summaries = yield [Job(model, motion, method.settings) for motion in scaled]
        if method.scale_last:
            if any(run.converged and len(run.events) < len(record.events) for run in summaries):
                return None
            summaries = list(map(_last_event, summaries, scaled))
        runs |= zip(intensities, summaries, strict=True)
        try:
            intensities = plan.send([_outcome(summary, method.settings) for summary in summaries])
        except StopIteration:
            intensities = _aimed(runs, aims)
    sa_ratio = 1.0 if method.im == "sa" else measured.sa_g(period) / unscaled
    return Curve(record.name, sa_ratio, dict(sorted(runs.items())))


def _last_event(run: RunSummary, motion: Record) -> RunSummary:
    """The last event's peaks under the sequence's name, so that the curve follows its intensity."""
    last = run.events[-1] if run.events else run
    return replace(last, record=run.record, scale=motion.events[-1].record.scale, events=run.events)


def _aimed(runs: Mapping[float, RunSummary], aims: list[str]) -> list[float]:
    """A run where the next of `aims` seems to be reached, if none is near. It uses them up.

    A line to a run far above crosses a limit too early, if it starts from an elastic run. So it
    does for the first limit, which lies where the curve bends. The run then goes a third of the
    way on.
    """
    curve = Curve("", 1.0, dict(sorted(runs.items())))
    while aims:
        low, high = curve.capacity(aim := aims.pop(0), 1.0, as_drawn=True)
        if low != high:
            continue
        below = [run for g, run in curve.runs.items() if g < low and run.converged]
        above = min((g for g in runs if g >= low), default=low)
        # Runs of the first release have no peaks, and are found only where it aimed.
        peaks = all(run.component_peaks for run in runs.values() if run.status == "completed")
        bent = aim == _AIMED_AT[0] or (below and getattr(below[-1], aim) == 0)
        if peaks and bent and math.log(above / low) > 2 * _NEAR:
            return [rounded(low ** (2 / 3) * above ** (1 / 3))]
        if aim not in aims and all(abs(math.log(low / known)) > _NEAR for known in runs):
            return [rounded(low)]
    return []


def _outcome(run: RunSummary, settings: Settings) -> float:
    if run.status == "completed":
        return run.max_story_drift / settings.collapse_drift
    return COLLAPSED if run.status == "collapsed" else FAILED


def _stripes(intensities: Sequence[float]) -> Generator[list[float], list[float], None]:
    yield list(intensities)
