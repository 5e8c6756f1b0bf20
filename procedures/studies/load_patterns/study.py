"""Mahmoudi and Fageh Mineh: how the lateral force is shared as a steel frame yields."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

import records
from osmodels.model import Model
from procedures.analysis.modal import Modes, modal
from procedures.analysis.response import LIMIT_STATES
from procedures.assessment.story_forces import StoryForces, beside_patterns, envelope_forces
from procedures.execution.runner import Runner, Task
from procedures.studies.base import Options, Study
from procedures.studies.load_patterns import frames, report, wording
from procedures.studies.load_patterns.search import Ladder, raise_pga
from records.record import Record
from records.suite import Suite

STORIES = (3, 5, 7, 10, 15)
# One component from each of seven earthquakes, the first five on soil as stiff as the paper's.
P695_RECORDS = ("22a", "7a", "10a", "4a", "15a", "2a", "21a")
_QUICK_RECORDS = 3

ASSUMPTIONS = (
    "The paper's bays and most of its sections are not legible. These frames have three bays of "
    f"5 m, 2000 kg/m on {frames.BEAM} beams, and centerline joints. The expected yield strength "
    "is 264 MPa.",
    f"Columns are {frames.COLUMN}, which gives the paper's three-story mode. The paper gives no "
    "mode for the taller frames. Their lower columns are larger only where the axial force from "
    "yielded beams would pass half of the compressive strength.",
    "Hinges are bilinear with 3% hardening, as FEMA 356's are up to Collapse Prevention. A level "
    "is reached when the first hinge's plastic rotation is within 5% of FEMA 356's limit, or "
    "jumps past it within 3% of PGA. A column's limits follow its axial force.",
    "The paper takes Immediate Occupancy (IO) as the end of linear behavior, and speaks of a Life "
    "Safety (LS) range. Its LS may therefore mean that the first hinge has passed IO. Both "
    "readings are compared.",
    "Time histories have 5% damping and P-delta. Each record ends at 99.5% of its Arias intensity, "
    "and 2 s of free vibration follow. Floor forces are differences of the restoring story shears "
    "when the base shear peaks. The envelope uses each story's own peak shear instead.",
    "Agreement is 1 − ½·Σ|F − F_analysis| on forces that sum to 1; the paper does not define its "
    "own measure. Scatter is the mean of ½·Σ|F_record − F_mean|.",
)

_Ladders = dict[str, Ladder]  # by record


def without_coda(record: Record) -> Record:
    """The weak shaking at the end costs a third of the time, and sets no peak."""
    energy = np.cumsum(record.acceleration**2)
    end = int(np.searchsorted(energy, 0.995 * energy[-1])) + 2
    return replace(record, acceleration=record.acceleration[:end])


def run(options: Options) -> Study:
    suite = options.records or Suite(records.read(f"p695:{name}") for name in P695_RECORDS)
    suite = suite.first(_QUICK_RECORDS) if options.quick else suite
    models = {count: frames.frame(count) for count in STORIES[: 1 if options.quick else None]}
    others = {} if options.quick else _variants(suite, wider=options.records is None)
    tasks: dict[Any, dict[str, Task]] = {n: _tasks(models[n], suite, LIMIT_STATES) for n in models}
    tasks |= {name: _tasks(*case, ("io",)) for name, case in others.items()}
    runner = Runner(
        workers=options.workers,
        out=options.out,
        progress=options.progress,
        accept_older=options.accept_older,
    )
    runner.run([task for group in tasks.values() for task in group.values()], unit="record")
    ladders = {
        key: {name: task.result for name, task in group.items()} for key, group in tasks.items()
    }

    modes = {count: modal(model) for count, model in models.items()}
    levels = [(count, level) for count in models for level in report.LEVELS]
    variants = {name: _forces(ladders[name], "io", modal(others[name][0])) for name in others}
    if every := ladders.get(report.ALL_RECORDS):
        first = {name: ladder for name, ladder in every.items() if name.endswith("a")}
        variants[report.FIRST_COMPONENTS] = _forces(first, "io", modes[3])
    results = report.Results(
        sections=frames.sections(models),
        modes=modes,
        forces={(n, at): f for n, at in levels if (f := _forces(ladders[n], at, modes[n]))},
        envelopes={
            (n, at): f
            for n, at in levels
            if (f := _forces(ladders[n], at, modes[n], envelope=True))
        },
        variants=variants,
        runs=pd.DataFrame(row for count in models for row in _rows(count, ladders[count])),
    )
    failures = [
        *(f for n in models for f in _failures(f"{n} stories", ladders[n], *report.LEVELS)),
        *(f for name in others for f in _failures(f"3 stories {name}", ladders[name], "io")),
    ]
    made = sum(len(ladder.runs) for group in ladders.values() for ladder in group.values())
    return Study(
        title="Lateral force patterns in yielding steel frames",
        source=f"Mahmoudi and Fageh Mineh. {len(models)} of its {len(STORIES)} frames, sized "
        f"here, in {made} time histories under {', '.join(record.name for record in suite)}.",
        comparisons=report.comparisons(results),
        figure=report.opening_figure(results),
        verdict=wording.verdict(results),
        findings=wording.findings(results),
        assumptions=ASSUMPTIONS,
        failures=failures,
        tables={
            "floor-forces": results.floor_forces(),
            "pattern-errors": results.errors(),
            "envelope-forces": results.floor_forces(envelope=True),
            "envelope-errors": results.errors(envelope=True),
            "time-histories": results.runs,
            "sections": results.sections,
        },
        blocks=report.blocks(results),
    )


def _variants(suite: Suite, *, wider: bool) -> dict[str, tuple[Model, Suite]]:
    """The three-story frame under the choices that the paper leaves open."""
    found: dict[str, tuple[Model, Suite]] = {
        f"on {name}": (frames.frame(3, name), suite) for name in frames.OTHER_COLUMNS
    }
    if wider:
        found[report.ALL_RECORDS] = frames.frame(3), records.p695()
    return found


def _tasks(model: Model, suite: Suite, states: Sequence[str]) -> dict[str, Task]:
    floors = len(modal(model).structure.floors)
    return {
        motion.name: Task(raise_pga(model, motion, states), floors * motion.duration)
        for motion in map(without_coda, suite)
    }


def _forces(
    ladders: _Ladders, level: str, modes: Modes, *, envelope: bool = False
) -> StoryForces | None:
    """None if no record reached the level."""
    runs = [one.runs[one.levels[level]] for one in ladders.values() if level in one.levels]
    forces = [envelope_forces(r.peak_story_shear) if envelope else r.floor_forces for r in runs]
    return beside_patterns(forces, modes, None) if forces else None


def _rows(stories: int, ladders: _Ladders) -> Iterator[dict[str, Any]]:
    for name, ladder in ladders.items():
        for pga, one in sorted(ladder.runs.items()):
            level = " ".join(level for level, at in ladder.levels.items() if at == pga)
            yield (
                {"stories": stories, "record": name, "pga_g": pga, "level": level}
                | {"status": one.status, "drift": one.max_story_drift}
                | {f"{state}_ratio": getattr(one, f"{state}_ratio") for state in LIMIT_STATES}
                | {"base_shear": one.peak_base_shear}
            )


def _failures(frame: str, ladders: _Ladders, *levels: str) -> Iterator[str]:
    for name, ladder in ladders.items():
        for pga, one in sorted(ladder.runs.items()):
            if not one.converged:
                yield f"{frame}, {name}, {pga:g} g: {one.status} ({one.reason})"
        for label in (report.LEVELS[level] for level in levels if level not in ladder.levels):
            yield f"{frame}, {name}: no run stopped at the {label} level; its mean lacks it"
