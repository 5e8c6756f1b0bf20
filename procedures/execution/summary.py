"""What is kept of one time history."""

import json
import math
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from procedures.analysis.driver import Status
from procedures.analysis.response import LIMIT_STATES
from procedures.analysis.time_history import TimeHistory
from procedures.assessment.component_peaks import component_peaks
from procedures.assessment.events import event_responses
from procedures.assessment.park_ang import park_ang
from procedures.assessment.story_forces import forces_at_peak_shear
from procedures.presenting import Presented
from records.record import Record

LOG_TAIL = 2000  # characters


def _array() -> Any:
    return field(default_factory=lambda: np.zeros(0), repr=False)


@dataclass(frozen=True, eq=False, kw_only=True)
class RunSummary(Presented):
    """The peaks of one run, in SI units. Those of a run that collapsed are up to its collapse.

    A run that is `not-converged` or `crashed` has NaN for each number, and empty arrays.
    Arrays go by story or floor from the ground up, or by `structure.components` in order.
    A model with no components has no damage indices and no limit ratios.

    Attributes:
        status: "completed", "collapsed", "not-converged" or "crashed".
        reason: Why the run stopped early.
        log: The last messages of a run that gave no result.
        record: The record's name.
        scale: The product of all factors on the record.
        peak_roof_displacement: In m.
        peak_story_drift: A ratio for each story.
        residual_story_drift: Ratios. NaN after a collapse, or with no free vibration.
        peak_story_shear: In N.
        peak_floor_velocity: Absolute, in m/s.
        peak_floor_acceleration_g: Absolute, in g.
        peak_ground_velocity: In m/s.
        peak_ground_acceleration_g: In g.
        peak_base_shear: In N.
        floor_forces: The floors' shares of the peak base shear.
        park_ang: The building's Park-Ang index.
        park_ang_stories: Each story's index.
        park_ang_components: Each component's index.
        io_ratio: The largest plastic deformation of a component over its IO limit.
        ls_ratio: The same for Life Safety.
        cp_ratio: The same for Collapse Prevention.
        component_peaks: By name, the components' demands and ratios.
        peak_gauges: The peaks of the system's own histories.
        measures: Other values that a study took from the run, by name. Usually empty.
        energy_balance_error: A ratio. NaN where the balance is not available.
        recovered_steps: The number of steps that needed another solver.
        dt: The time step, in s.
        doubts: Sentences on where the run took a component past what the model can show.
        warnings: What the analysis warned of, as "Category: message".
        events: For a sequence, a summary of each event that the run reached.
    """

    status: Status
    reason: str = ""
    log: str = field(default="", repr=False)
    record: str
    scale: float
    peak_roof_displacement: float = math.nan
    peak_story_drift: np.ndarray = _array()
    residual_story_drift: np.ndarray = _array()
    peak_story_shear: np.ndarray = _array()
    peak_floor_velocity: np.ndarray = _array()
    peak_floor_acceleration_g: np.ndarray = _array()
    peak_ground_velocity: float = math.nan
    peak_ground_acceleration_g: float = math.nan
    peak_base_shear: float = math.nan
    floor_forces: np.ndarray = _array()
    park_ang: float = math.nan
    park_ang_stories: np.ndarray = _array()
    park_ang_components: np.ndarray = _array()
    io_ratio: float = math.nan
    ls_ratio: float = math.nan
    cp_ratio: float = math.nan
    component_peaks: dict[str, np.ndarray] = field(default_factory=dict, repr=False)
    peak_gauges: dict[str, float] = field(default_factory=dict, repr=False)
    measures: dict[str, float] = field(default_factory=dict, repr=False)
    energy_balance_error: float = math.nan
    recovered_steps: int = 0
    dt: float = math.nan
    doubts: tuple[str, ...] = field(default=(), repr=False)
    warnings: tuple[str, ...] = field(default=(), repr=False)
    events: tuple["RunSummary", ...] = field(default=(), repr=False)

    @property
    def converged(self) -> bool:
        """Whether it is a result: `completed` or `collapsed`."""
        return self.status in ("completed", "collapsed")

    @property
    def max_story_drift(self) -> float:
        """The largest drift ratio of any story."""
        return float(self.peak_story_drift.max()) if self.converged else math.nan

    def to_json(self) -> str:
        """Return the text that the store keeps."""
        return json.dumps(self, default=lambda v: v.tolist() if hasattr(v, "tolist") else vars(v))

    @classmethod
    def from_json(cls, text: str) -> Self:
        """Return the summary that `to_json` wrote, in this release or an older one.

        Args:
            text: The JSON text.
        """
        return cls._from_table(json.loads(text))

    @classmethod
    def _from_table(cls, table: dict[str, Any]) -> Self:
        known = {name: value for name, value in table.items() if name in cls.__dataclass_fields__}
        for name, value in known.items():
            if name == "events":
                known[name] = tuple(map(cls._from_table, value))
            elif name == "component_peaks":
                known[name] = {key: np.array(each, dtype=float) for key, each in value.items()}
            elif name in ("doubts", "warnings"):
                known[name] = tuple(value)
            elif isinstance(value, list):
                known[name] = np.array(value, dtype=float)
        return cls(**known)


def summarize(run: TimeHistory) -> RunSummary:
    if run.status == "not-converged":
        return RunSummary(log=run.log[-LOG_TAIL:], **_outcome(run))
    return RunSummary(
        **_outcome(run),
        **_peaks(run),
        **_damage(run),
        **_ground(*(event.record for event in run.record.events)),
        energy_balance_error=float(run.energy_balance_error),
        events=event_summaries(run) if len(run.record.events) > 1 else (),
    )


def event_summaries(run: TimeHistory) -> tuple[RunSummary, ...]:
    """Each event's own peaks, with the damage that has built up by its end."""
    return tuple(
        RunSummary(
            **_outcome(part.during),
            **_peaks(part.during),
            **_damage(part.so_far),
            **_ground(event.record),
            energy_balance_error=float(run.energy_balance_error),
        )
        for part, event in zip(event_responses(run), run.record.events, strict=False)
    )


def _ground(*motions: Record) -> dict[str, Any]:
    return {
        "peak_ground_velocity": max(float(np.abs(each.velocity).max()) for each in motions),
        "peak_ground_acceleration_g": max(each.pga_g for each in motions),
    }


def _outcome(run: TimeHistory) -> dict[str, Any]:
    return {
        "status": run.status,
        "reason": run.reason,
        "record": run.record.name,
        "scale": run.record.scale,
        "recovered_steps": run.recovered_steps,
        "dt": float(run.dt),
    }


def _peaks(run: TimeHistory) -> dict[str, Any]:
    return {
        "peak_roof_displacement": run.peak_roof_displacement,
        "peak_story_drift": run.peak_story_drift,
        "residual_story_drift": run.residual_story_drift,
        "peak_story_shear": run.peak_story_shear,
        "peak_floor_velocity": run.peak_floor_velocity,
        "peak_floor_acceleration_g": run.peak_floor_acceleration_g,
        "peak_base_shear": float(run.peak_story_shear[0]),
        "floor_forces": forces_at_peak_shear(run),
        "peak_gauges": run.peak_gauges,
    }


def _damage(run: TimeHistory) -> dict[str, Any]:
    if not run.structure.components:
        return {}
    damage, peaks = park_ang(run), component_peaks(run)
    ratios = [f"{state}_ratio" for state in LIMIT_STATES]
    return {
        "park_ang": damage.overall,
        "park_ang_stories": damage.stories,
        "park_ang_components": damage.components,
        "component_peaks": peaks,
        "doubts": run.doubts(),
        **{name: float(np.fmax.reduce(peaks[name])) for name in ratios},
    }
