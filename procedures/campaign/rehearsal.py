"""Where to start the hunt: at the collapse of the model's `Sketch`.

It only chooses the first runs. Every reported number comes from OpenSees.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from osmodels.sketch import Sketch
from procedures.analysis.damping import rayleigh_factors
from procedures.analysis.excitation import sample_ground
from procedures.analysis.modal import Modes
from procedures.campaign.method import Method
from procedures.campaign.search import COLLAPSED, PLAIN_START_G, hunt_and_fill
from records.record import Record

_STEPS_IN_PERIOD, _LONGEST_STEP, _SHARE_OF_STABLE = 120, 0.008, 0.7
_MOST_REFINEMENT = 8  # with shorter steps, it would cost more than the runs that it saves
_SAME_PERIOD = 0.1
_FREE_PERIODS = 3


@dataclass(frozen=True, eq=False)
class Rehearsal:
    sketch: Sketch
    modes: Modes  # of the model itself
    step: float

    def is_brittle(self, collapse_drift: float) -> bool:
        """Whether a column gives way at a smaller rotation than that drift."""
        return any(min(spring.fatal) < collapse_drift for spring in self.sketch.springs)

    def collapse_intensity(self, at_intensity: Callable[[float], Record], method: Method) -> float:
        """Its collapse in g, by the hunt that the model itself would make without shortcuts."""
        limit, outcomes = method.settings.collapse_drift, {}
        plan = hunt_and_fill(PLAIN_START_G, tolerance=method.tolerance, fill=0, max_g=method.max_g)
        (intensity,) = next(plan)
        with suppress(StopIteration):
            while True:
                outcomes[intensity] = self.peak_drift(at_intensity(intensity), limit) / limit
                (intensity,) = plan.send([outcomes[intensity]])
        return min((g for g in outcomes if outcomes[g] == COLLAPSED), default=method.max_g)

    def peak_drift(self, record: Record, limit: float) -> float:
        """Of any story. It is infinite at a collapse."""
        from procedures.campaign.sketch_kernel import peak_drift

        sketch, structure = self.sketch, self.modes.structure
        steps = math.ceil((record.duration + _FREE_PERIODS * self.modes.periods[0]) / self.step)
        springs, sides = self._unstrained
        # One layout of the arrays makes one compiled function; see `records.kernel.integrate`.
        fixed = sketch.stiffness, sketch.coupling.T, sketch.restraint, structure.masses
        stiffness, coupling, restraint, masses = map(np.ascontiguousarray, fixed)
        return peak_drift(
            springs.copy(), sides.copy(), sketch.at_rest.copy(), stiffness, coupling, restraint,
            masses, structure.story_heights, *rayleigh_factors(self.modes),
            sample_ground(record, self.step, steps), self.step, limit,
        )  # fmt: skip

    @cached_property
    def _unstrained(self) -> tuple[np.ndarray, np.ndarray]:
        from procedures.campaign.sketch_kernel import packed

        return packed(self.sketch.springs)


def rehearsal(modes: Modes) -> Rehearsal | None:
    """None if the model has no sketch that is like it and quick."""
    sketch, masses = modes.model._sketch(), modes.structure.masses
    if sketch is None or len(sketch.stiffness) != len(masses):
        return None
    periods = sketch_periods(sketch, masses)
    if not abs(periods[0] / modes.periods[0] - 1) <= _SAME_PERIOD:  # a subclass may build more
        return None
    # Damping that lags by half a step shortens the longest stable step.
    ratio = rayleigh_factors(modes)[1] * math.pi / periods[-1]
    stable = _SHARE_OF_STABLE * periods[-1] / math.pi * (math.hypot(1, ratio) - ratio)
    accurate = min(periods[0] / _STEPS_IN_PERIOD, _LONGEST_STEP)
    if stable < accurate / _MOST_REFINEMENT:
        return None
    return Rehearsal(sketch, modes, float(f"{min(stable, accurate):.3g}"))


def sketch_periods(sketch: Sketch, masses: np.ndarray) -> np.ndarray:
    """In s, the longest first. One that is unstable is very long."""
    squares = np.linalg.eigvalsh(sketch.stiffness / np.sqrt(np.outer(masses, masses)))
    return 2 * np.pi / np.sqrt(np.maximum(squares, 1e-12))
