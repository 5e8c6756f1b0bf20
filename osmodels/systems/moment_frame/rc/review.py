"""What an RC hinge's history means: its limits, its demands, and a column's loss of its load."""

from dataclasses import dataclass

import numpy as np

from osmodels.component import Demand, History
from osmodels.components.hinge import Review
from osmodels.systems.moment_frame.rc.bending import bend
from osmodels.systems.moment_frame.rc.limits import Standard, column_limits
from osmodels.systems.moment_frame.rc.sections import EndSection
from osmodels.systems.moment_frame.rc.shear import Role, Shear, axial_failure_drift

_STATES = ("io", "ls", "cp")
_HINGE_LENGTH = 0.1  # of the member's, in the damage index
SHEAR_CRITICAL = {
    "flexure-shear": "shear-critical: it fails in shear after it yields",
    "shear": "shear-critical: it fails in shear before it yields",
}


@dataclass(frozen=True, kw_only=True)
class ConcreteReview(Review):
    """Pairs of rotations are for the positive and the negative direction."""

    section: EndSection
    role: Role
    shear: Shear
    standard: Standard
    shear_fails: bool  # in the model
    yielding: tuple[float, float]
    failure: tuple[float, float]
    spent: tuple[float, float]
    fibers: bool = False  # the column's strength follows its axial force

    def limits(self, state: str, history: History) -> tuple[float | np.ndarray, ...] | None:
        if self.role.kind == "beam":
            return None
        load = np.maximum(history.watched["axial"], self.role.load)
        allowed = column_limits(self.section, self.shear, load, self.standard)
        return 2 * (allowed[:, _STATES.index(state)],)

    def force_ratios(self, history: History) -> np.ndarray | None:
        """A column that is allowed no plastic rotation passes until it yields or shears."""
        if self.role.kind == "beam":
            return None
        most = max(history.watched["axial"].max(), self.role.load)
        if column_limits(self.section, self.shear, most, self.standard)[-1] > 0:
            return None  # the limit only grows as the load falls
        allowed = self.limits("cp", history)
        assert allowed is not None
        sheared = np.abs(history.watched["shear"]) / self.shear.strength
        return np.where(allowed[0] > 0, np.nan, np.maximum(sheared, _over(history, self.yielding)))

    def demands(self, history: History) -> tuple[Demand, ...]:
        shear = Demand("shear", float(np.abs(history.watched["shear"]).max()), self.shear.strength)
        if self.role.kind == "beam":  # its axial force stands for the whole floor's
            return (shear,)
        axial, section = history.watched["axial"], self.section
        return (
            shear,
            Demand("axial", max(float(axial.max()), 0.0), section.squash_load),
            Demand("axial", max(-float(axial.min()), 0.0), section.rebar.fy * section.steel_area),
        )

    def doubts(self, history: History) -> tuple[str, ...]:
        shear, *axial = self.demands(history)
        found = []
        if self.shear.mode != "flexure":
            failed = self.shear_fails and _over(history, self.failure).max() >= 1
            found.append(
                f"A shear-critical {self.role.kind} has failed in shear."
                if failed
                else f"A {self.role.kind} is {SHEAR_CRITICAL[self.shear.mode]}."
            )
        if shear.peak > 1.05 * shear.capacity:
            found.append("The shear passes the strength, which the model does not show.")
        if axial and not self.fibers and axial[1].peak > axial[1].capacity:
            found.append(
                "A column's tension passes its bars' strength, which the model does not show."
            )
        return tuple(found)

    @property
    def may_give_way(self) -> bool:
        return self.role.kind != "beam"

    def gives_way(self, history: History) -> tuple[int, str] | None:
        if not self.may_give_way:
            return None
        axial = history.watched["axial"]
        ways = {"was crushed by its axial load": axial >= self.section.squash_load}
        if self.shear_fails and self.shear.mode != "flexure":
            failed = np.maximum.accumulate(_over(history, self.failure)) >= 1
            slid = np.abs(history.deformation) >= axial_failure_drift(self.section, axial)
            ways["failed in shear, and can no longer carry its load"] = failed & slid & (axial > 0)
        else:
            spent = _over(history, self.spent) >= 1
            ways["has no strength left, and can no longer carry its load"] = spent & (axial > 0)
        steps = [(int(when.argmax()), reason) for reason, when in ways.items() if when.any()]
        return min(steps, default=None)

    def curvatures(self, crushing_strain: float | None) -> tuple[np.ndarray, np.ndarray, float]:
        curves = [bend(self.section, self.role.load, sagging) for sagging in (True, False)]
        strain = np.inf if crushing_strain is None else crushing_strain
        ultimate = [np.interp(strain, curve.concrete_strain, curve.curvature) for curve in curves]
        yielding = np.minimum([curve.yield_curvature for curve in curves], ultimate)
        length = _HINGE_LENGTH * self.role.length
        if self.shear_fails and self.shear.mode != "flexure":  # which may come sooner
            sheared = yielding + np.subtract(self.failure, self.yielding) / length
            return yielding, np.minimum(ultimate, sheared), length
        return yielding, np.array(ultimate), length


def _over(history: History, rotations: tuple[float, float]) -> np.ndarray:
    return np.maximum(history.deformation / rotations[0], -history.deformation / rotations[1])
