"""Nonlinear response to a ground motion."""

import math
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, get_args

import numpy as np

from osmodels import engine, units
from osmodels.engine import ops
from osmodels.model import Model
from osmodels.structure import Structure
from procedures.analysis.damping import apply_damping, rayleigh_factors
from procedures.analysis.driver import ANALYSIS_TAG, MOST_STEPS, Care, Driver, Status, time_driver
from procedures.analysis.ending import Ending, Lookout, earliest, gave_way, unsound
from procedures.analysis.energy import Energy, energy_balance
from procedures.analysis.equilibrium import shaking
from procedures.analysis.excitation import choose_step, plan_steps
from procedures.analysis.gravity import stand
from procedures.analysis.kept_tangent import KeptTangent, without_refusals
from procedures.analysis.modal import Modes, modes_before_steps
from procedures.analysis.progress import time_left
from procedures.analysis.recording import Recording
from procedures.analysis.recording import record as record_steps
from procedures.analysis.residual import has_settled, resting_drift
from procedures.analysis.response import Response, component_histories, histories
from procedures.analysis.snapshots import Snapshots, snapshots
from procedures.analysis.spent import SpentHingeError, watch_spent_hinges
from procedures.analysis.swinging import short_while_swinging
from procedures.closed_form.load_patterns import story_shears
from procedures.presenting import report
from records.errors import InputError, OutOfRangeWarning
from records.record import Record

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

COLLAPSE_DRIFT = 0.10
_FREE_PERIODS = 10
_MOST_SAMPLES_IN_A_STEP = 10_000
_MOST_LOG_READ = 1_000_000  # bytes
# Steps that each passed the convergence test, yet lose this much energy, are not a solution.
_WORST_ENERGY_ERROR = 0.05


@dataclass(frozen=True, eq=False, kw_only=True)
class TimeHistory(Response):
    """The response to a ground motion. A run that did not converge gives no peaks.

    Attributes:
        record: The ground motion.
        dt: The shortest planned step, in s.
        time: Of each row, in s. A run that collapsed ends where it did.
        floor_acceleration: Absolute, in m/s².
        floor_velocity: Absolute, in m/s.
        energy: The terms of the energy balance, in J.
    """

    record: Record = field(repr=False)
    dt: float
    time: np.ndarray = field(repr=False)
    floor_acceleration: np.ndarray = field(repr=False)  # absolute
    floor_velocity: np.ndarray = field(repr=False)  # absolute
    energy: Energy = field(repr=False)
    _snapshots: Snapshots = field(repr=False)

    @property
    def inertial_shear(self) -> np.ndarray:
        """The floors' inertia above each story, in N: the restoring shear plus damping forces."""
        return story_shears(-self.floor_acceleration * self.structure.masses)

    @property
    def peak_roof_displacement(self) -> float:
        """The largest magnitude, in m."""
        return float(self._peak(self.roof_displacement))

    @property
    def peak_story_drift(self) -> np.ndarray:
        """Each story's largest drift ratio."""
        return self._peak(self.story_drift)

    @property
    def peak_story_shear(self) -> np.ndarray:
        """Each story's largest restoring shear, in N."""
        return self._peak(self.story_shear)

    @property
    def peak_floor_acceleration_g(self) -> np.ndarray:
        """Each floor's largest absolute acceleration, in g."""
        return self._peak(self.floor_acceleration) / units.g

    @property
    def peak_floor_velocity(self) -> np.ndarray:
        """Each floor's largest absolute velocity, in m/s."""
        return self._peak(self.floor_velocity)

    @property
    def residual_story_drift(self) -> np.ndarray:
        """The size of the drift about which the free vibration dies out. NaN if there was none."""
        self.require_converged("residual drift")
        if self.status != "completed":
            return np.full(len(self.structure.floors), np.nan)
        ending = self.record.duration, self.modes.periods[0]
        return np.abs(resting_drift(self.time, self.story_drift, *ending))

    @property
    def energy_balance_error(self) -> float:
        """The largest imbalance over the largest input energy. NaN if the model hides a term."""
        return self.energy.error

    def _peak(self, history: np.ndarray) -> np.ndarray:
        self.require_converged("peak response")
        return np.abs(history).max(axis=0)

    def table(self) -> "pd.DataFrame":
        """Return the histories of the floors, stories and gauges in SI units, indexed by time."""
        import pandas as pd

        arrays = {
            "displacement": self.floor_displacement,
            "acceleration": self.floor_acceleration,
            "drift": self.story_drift,
            "shear": self.story_shear,
        }
        columns = {
            f"{name}_{number}": column
            for name, array in arrays.items()
            for number, column in enumerate(array.T, start=1)
        }
        return pd.DataFrame(columns | self.gauges, index=pd.Index(self.time, name="time"))

    def plot(
        self, ax: "Axes | None" = None, *, us: bool = False, label: str | None = None
    ) -> "Axes":
        """Draw the roof displacement, and return the axes.

        Args:
            ax: Where to draw. By default a new figure.
            us: Use US customary units.
            label: The curve's name in the legend.
        """
        return report.plot_history(self, ax, us=us, label=label)


def time_history(
    model: Model,
    record: Record,
    *,
    dt: float | str | None = None,
    free_vibration: float | str | None = None,
    collapse_drift: float = COLLAPSE_DRIFT,
    shortcuts: bool = True,
    progress: bool = False,
) -> TimeHistory:
    """Shake the model, then let it vibrate freely.

    Args:
        model: A model of any system.
        record: The ground motion.
        dt: The time step, in s or with a unit. By default it is chosen from the periods and the
            record.
        free_vibration: The time after the record, in s. By default up to ten first periods.
        collapse_drift: The story drift ratio at which the structure has collapsed. It has also
            collapsed when a component gives way.
        shortcuts: Allow longer steps in quiet stretches, an early end of the free vibration, a
            symmetric solver, and no iteration to confirm a step that is in equilibrium.
        progress: Show the time left, once the run has taken a few seconds.

    Returns:
        The histories and their peaks. Check its `status`.
    """
    if not isinstance(record, Record):
        raise InputError(f"expected a record, not {record!r}; read one with records.read(path)")
    if not 0 < collapse_drift <= 1:
        raise InputError(f"collapse_drift is a ratio such as 0.1 for 10%, not {collapse_drift}")
    settings = dt, free_vibration, collapse_drift, shortcuts, progress
    # A step that was wrongly accepted cannot be taken back, so the run starts again. An iteration
    # that strays can throw a massless node to a far equilibrium, on the falling branch of its
    # hinges, which a wary run avoids. A strict one accepts no step on its displacements alone.
    # Both take out a spent hinge in the step in which it fails.
    closely_from = math.inf
    for care in get_args(Care):
        try:
            run = _attempt(model, record, *settings, care, closely_from)
        except SpentHingeError as found:
            closely_from = found.last_look if care == "usual" else 0.0
            continue
        if run.status != "not-converged":
            break
        closely_from = 0.0
    return run


def warn_of_long_step(dt: float | str | None, period: float) -> None:
    if dt is not None and units.to_si(dt, units.TIME) > (longest := period / 20):
        message = f"a step over a twentieth of the period, {longest:.3g} s, is too long to trust"
        warnings.warn(message, OutOfRangeWarning, stacklevel=1)


def _check_steps(record: Record, step: float, free: float) -> None:
    if not (step > 0 and free >= 0):
        raise InputError("dt must be positive, and free_vibration zero or positive")
    if (steps := (record.duration + free) / step) > MOST_STEPS:
        raise InputError(
            f"{record.duration:.4g} s of shaking and {free:.4g} s of free vibration take "
            f"{steps:.3g} steps of {step:.3g} s, and the limit is {MOST_STEPS:,}; "
            "use a longer step, or a shorter record or free vibration"
        )
    if step > _MOST_SAMPLES_IN_A_STEP * record.dt:
        raise InputError(
            f"a step of {step:.3g} s is over {_MOST_SAMPLES_IN_A_STEP:,} times the record's, "
            f"{record.dt:.3g} s; check both"
        )


def _attempt(
    model: Model,
    record: Record,
    dt: float | str | None,
    free_vibration: float | str | None,
    collapse_drift: float,
    shortcuts: bool,
    progress: bool,
    care: Care,
    closely_from: float,
) -> TimeHistory:
    log = engine.log_position()
    structure = stand(model)
    modes = modes_before_steps(model, structure)
    step = choose_step(modes, record) if dt is None else units.to_si(dt, units.TIME)
    slowest = modes.periods[0] + structure.dynamics.slow_period
    free = _FREE_PERIODS * slowest if free_vibration is None else free_vibration
    free = units.to_si(free, units.TIME)
    _check_steps(record, step, free)
    warn_of_long_step(dt, modes.periods[0])
    steps = max(math.ceil((record.duration + free) / step - 1e-9), 1)
    plan = plan_steps(modes, record, step, steps, vary=shortcuts and dt is None)
    ground = plan.ground
    _excite(structure, ground, step)
    apply_damping(modes)
    driver = time_driver(structure, step, float(np.abs(ground).max()), shortcuts, care)
    with record_steps(structure, dynamic=True) as recording:
        watch = watch_spent_hinges(driver, recording, closely_from)
        legs: Iterable[tuple[float, int]] = plan.legs
        if shortcuts and dt is None:
            legs = short_while_swinging(legs, structure, slowest, plan.shortest)
            if free_vibration is None:
                legs = _until_settled(legs, recording, record.duration, slowest)
        try:
            with watch, time_left(legs, len(plan.legs), progress) as shown:
                converged = _shake(_stepper(driver, structure), recording, shown, collapse_drift)
            recording.finish()
        except SpentHingeError as found:  # of no account, if the structure had already collapsed
            recording.finish()
            recording.end_at(found.last_sound_row(recording))
            if not (converged := bool(_fell(recording, collapse_drift) or gave_way(recording))):
                raise
        ground = np.interp(recording.time, np.arange(steps + 1) * step, ground)
        fields = _outcome(recording, modes, driver, ground, converged, collapse_drift)
    said = without_refusals(engine.log_since(log, _MOST_LOG_READ))[-engine.LOG_TAIL :]
    return TimeHistory(record=record, dt=plan.shortest, log=said, **fields)


def _excite(structure: Structure, ground: np.ndarray, step: float) -> None:
    # A Path series gives zero at its last sample, so it gets a spare one.
    ops.timeSeries("Path", ANALYSIS_TAG, "-dt", step, "-values", *ground.tolist(), 0.0)
    if not structure.dynamics.nodal_masses:
        ops.pattern("UniformExcitation", ANALYSIS_TAG, 1, "-accel", ANALYSIS_TAG)
        return
    # The same forces, without a visit to every node and element in every step.
    ops.pattern("Plain", ANALYSIS_TAG, ANALYSIS_TAG)
    for node in structure.nodes:
        if mass := ops.nodeMass(node, 1):
            ops.load(node, -mass, 0.0, 0.0)


def _outcome(
    recording: Recording,
    modes: Modes,
    driver: Driver,
    ground: np.ndarray,
    converged: bool,
    collapse_drift: float,
) -> dict[str, Any]:
    """The fields that come from the recording. `ground` is at its times."""
    structure = recording.structure
    loading = shaking(recording, ground, rayleigh_factors(modes), driver.force_tolerance)
    endings = gave_way(recording), _fell(recording, collapse_drift), unsound(recording, loading)
    if ending := earliest(*endings):
        recording.end_at(ending.row)
        ground = ground[: ending.row + 1]
    arrays = histories(recording)
    masses = {node: ops.nodeMass(node) for node in recording.channels[("vel",)].spans}
    parts = list(component_histories(structure, arrays))
    energy = energy_balance(recording, masses, ground, rayleigh_factors(modes), parts)
    status, reason = _verdict(converged, ending, energy)
    floors = [floor.node for floor in structure.floors]
    gained = np.diff(recording.time) * (ground[1:] + ground[:-1]) / 2
    return arrays | {
        "status": status,
        "reason": reason,
        "modes": modes,
        "time": recording.time,
        "floor_acceleration": recording.nodal("accel", floors) + ground[:, None],
        "floor_velocity": recording.nodal("vel", floors) + np.append(0.0, gained.cumsum())[:, None],
        "energy": energy,
        "_snapshots": snapshots(recording, arrays["floor_displacement"]),
        "recovered_steps": driver.recovered_steps,
    }


def _until_settled(
    legs: Iterable[tuple[float, int]], recording: Recording, shaking_end: float, period: float
) -> Iterator[tuple[float, int]]:
    looked = 0.0
    for time, count in legs:
        yield time, count
        if time >= looked + 0.9 * period:
            if has_settled(recording, time, shaking_end, period):
                return
            looked = time


def _stepper(driver: Driver, structure: Structure) -> Driver | KeptTangent:
    # Only the Plain handler undoes a failed step at no cost, and slack parts let no tangent last.
    suits = structure.solving.constraints == ("Plain",) and not structure.dynamics.slackens
    return KeptTangent(driver) if suits and driver.force_tolerance else driver


def _shake(
    driver: Driver | KeptTangent,
    recording: Recording,
    legs: Iterable[tuple[float, int]],
    limit: float,
) -> bool:
    """Step to the end, or until the structure has collapsed. False if a step was not solved."""
    lookout = Lookout(recording)
    for time, count in legs:
        if not driver.advance(time, count):
            return False
        if lookout.sees_failure() or lookout.has_reached(limit):
            break
    return True


def _fell(recording: Recording, limit: float) -> Ending | None:
    drift = np.abs(recording.story_drift())
    if not len(beyond := np.flatnonzero(drift.max(axis=1) >= limit)):
        return None
    story = drift[beyond[0]].argmax() + 1
    return Ending(int(beyond[0]), "collapsed", f"story {story} reached {limit:.0%} drift")


def _verdict(converged: bool, ending: Ending | None, energy: Energy) -> tuple[Status, str]:
    when = f"at {energy.time[-1]:.2f} s"
    if not converged and ending is None:
        return "not-converged", f"the time history did not converge {when}; try a shorter dt"
    if ending and ending.status == "not-converged":
        return ending.status, f"{ending.what} {when}; try a shorter dt"
    if not (energy.unavailable or energy.error <= _WORST_ENERGY_ERROR):
        return "not-converged", (
            f"the energy balance is out by {energy.error:.0%} {when}; try a shorter dt"
        )
    return (ending.status, f"{ending.what} {when}") if ending else ("completed", "")
