"""The study's time histories, and their damage by each reading of the Park-Ang index."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd

from osmodels.systems.moment_frame.rc.frame import RCMomentFrame
from osmodels.units import MPa
from procedures.analysis.time_history import TimeHistory
from procedures.assessment.park_ang import park_ang
from procedures.execution.batch import run_jobs
from procedures.execution.runs import Job, Settings
from procedures.studies.base import Options
from procedures.studies.rc_degradation.frames import with_rule
from records.suite import Suite

SETTINGS = Settings(dt=0.01, free_vibration=2.0)


@dataclass(frozen=True)
class Index:
    label: str
    arguments: dict[str, Any]


_CURVATURE = {"basis": "curvature", "crushing_strain": 0.004}
# The first is the study's own. The others show the range where the paper is silent.
INDICES = {
    "damage": Index("Curvature, up to a concrete strain of 0.004", _CURVATURE),
    "damage_total": Index(
        "The same, with the recoverable part left in", _CURVATURE | {"subtract_recoverable": False}
    ),
    "damage_confined": Index("Curvature, up to the confined ultimate", {"basis": "curvature"}),
    "damage_rotation": Index("Hinge rotation", {"basis": "rotation"}),
}

AS_STUDIED = "As in the study"
# Changes to both rules, where the paper is silent; then to Takeda's alone, where it is not.
UNSTATED: dict[str, dict[str, Any]] = {
    "With bond slip": {"slip": True},
    "Gravity on the joints": {"on_joints": True},
    "2% damping": {"damping": 0.02},
    "fy = 300 MPa": {"rebar": {"fy": 300 * MPa}},
    "fy = 500 MPa": {"rebar": {"fy": 500 * MPa}},
}
STATED: dict[str, dict[str, Any]] = {
    "β = 0.3": {"beta": 0.3},
    "α = 0.5": {"alpha": 0.5},
}
_CHANGES: dict[str, dict[str, Any]] = {AS_STUDIED: {}, **UNSTATED, **STATED}

Case = tuple[dict[str, Any], RCMomentFrame, Suite]  # the labels of its rows, and what to run


def varied_cases(frame: RCMomentFrame, suite: Suite) -> list[Case]:
    """The frame with Clough's rule and with Takeda's, with one value changed at a time."""
    cases = []
    for name, changes in _CHANGES.items():
        for rule in ("clough", "takeda"):
            own = {} if rule == "clough" and name in STATED else changes
            model = with_rule(frame, rule, **own)
            cases.append(({"change": name, "rule": rule}, model, suite))
    return cases


def time_histories(cases: Sequence[Case], options: Options) -> pd.DataFrame:
    """A row for each case and record. Equal runs are made once."""
    runs = [(labels, model, record) for labels, model, suite in cases for record in suite]
    measure = partial(_indices, {name: index.arguments for name, index in INDICES.items()})
    summaries = run_jobs(
        (Job(model, record, SETTINGS, measure) for _, model, record in runs),
        workers=options.workers, out=options.out, progress=options.progress,
        accept_older=options.accept_older,
    )  # fmt: skip
    return pd.DataFrame(
        labels | {
            "record": record.name, "scale": record.scale, "status": summary.status,
            "reason": summary.reason, "roof": summary.peak_roof_displacement,
            "drift": summary.max_story_drift,
            **{name: summary.measures.get(name, math.nan) for name in INDICES},
            "energy_balance_error": summary.energy_balance_error, "change": labels.get("change"),
        }
        for (labels, _, record), summary in zip(runs, summaries, strict=True)
    )  # fmt: skip


def means_by_rule(runs: pd.DataFrame, keys: Sequence[str]) -> pd.DataFrame:
    """Leaving out a run that collapsed or failed would bias a mean, so it leaves none."""
    values = runs[["roof", *INDICES]].where(runs.status == "completed")
    groups = values.groupby([runs[key] for key in (*keys, "rule")])
    means = groups.agg(lambda column: column.mean(skipna=False)).unstack("rule")
    return means.set_axis([f"{quantity}_{rule}" for quantity, rule in means.columns], axis=1)


def _indices(readings: Mapping[str, dict], run: TimeHistory, revision: int = 2) -> dict[str, float]:
    """Raise `revision` when these values change: it is part of each stored run's key."""
    return {name: park_ang(run, **arguments).overall for name, arguments in readings.items()}
