"""The step driver and its recovery ladder, shared by every analysis."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from osmodels.engine import ops
from osmodels.structure import Structure
from osmodels.units import g
from procedures.analysis.solver import choose_solver, first_solver

Status = Literal["completed", "collapsed", "not-converged", "crashed"]
Care = Literal["usual", "wary", "strict"]  # see `Driver.wary` and `Driver.most_unbalance`

# Tags of what an analysis adds to a model, clear of those that a user's script may have taken.
ANALYSIS_TAG = 987_654_321

# Far above real use: a record of five minutes at steps of half a millisecond takes 600,000.
MOST_STEPS = 2_000_000

_Rung = tuple[tuple[str | float, ...], int]  # an algorithm and its iteration limit

_USUAL: _Rung = (("Newton",), 15)
# A failed step leaves some materials with the tangent of their last trial, so the first rung
# starts from the initial one. No rung loosens the tolerance.
_LADDER: tuple[_Rung, ...] = (
    (("Newton", "-intialThenCurrent"), 25),  # spelled as the engine spells it
    (("KrylovNewton",), 40),
    (("NewtonLineSearch",), 25),
)
_LAST_RESORT: _Rung = (("KrylovNewton", "-iterate", "initial", "-increment", "initial"), 1000)
_SPLIT, _DEPTH = 4, 4
# Of the weight. A vast tangent makes any correction small, however far it is from equilibrium.
_MOST_UNBALANCE = 1e-4


@dataclass
class Driver:
    """Moves an analysis along its own coordinate: a load factor, a displacement or time."""

    position: Callable[[], float]
    analyze: Callable[[int, float], int]  # so many steps of a size; zero on success
    tolerance: float  # on the norm of a displacement correction
    force_tolerance: float = 0.0  # a step this near to equilibrium needs no further correction
    wary: bool = False  # gives up an iteration as soon as it moves away from equilibrium
    most_unbalance: float | None = None  # if given, no step passes on its displacements alone
    # The same for Krylov's method alone, which can stall: its corrections are then small anywhere.
    stalled_unbalance: float | None = None
    recovered_steps: int = 0

    def advance(self, target: float, steps: int = 1) -> bool:
        """Reach `target` in equal steps. False means that it stopped at the last converged one."""
        size = (target - self.position()) / steps
        while steps > 0 and size != 0 and self.analyze(steps, size) != 0:
            steps = round((target - self.position()) / size) - 1
            recovered = self._recover(target - steps * size, depth=0)
            self.use_usual()
            if not recovered:
                return False
            self.recovered_steps += 1
        return True

    def try_step(self, target: float) -> bool:
        """One step to `target`, by each algorithm in turn, and without splitting it."""
        solved = self._solve(target - self.position(), (_USUAL, *_LADDER), 1.0)
        self.use_usual()
        return solved

    def use_usual(self) -> None:
        self.use(_USUAL)

    def use(self, rung: _Rung, tolerance_scale: float = 1.0) -> None:
        tolerances = self.tolerance * tolerance_scale, self.force_tolerance * tolerance_scale
        setbacks = 0 if self.wary and rung is not _LAST_RESORT else rung[1]
        unbalance = self.most_unbalance
        if unbalance is None and rung[0][0] == "KrylovNewton":
            unbalance = self.stalled_unbalance
        if unbalance is None:
            ops.test("NormDispOrUnbalance", *tolerances, rung[1], 0, 2, setbacks)
        else:  # this test would read any further arguments in place of the last two
            ops.test("NormDispAndUnbalance", tolerances[0], unbalance, rung[1], 0)
        ops.algorithm(*rung[0])

    def _solve(self, size: float, rungs: tuple[_Rung, ...], tolerance_scale: float) -> bool:
        for rung in rungs:
            self.use(rung, tolerance_scale)
            if self.analyze(1, size) == 0:
                return True
        return False

    def _recover(self, target: float, depth: int) -> bool:
        start = self.position()
        # A shorter step gets a tighter tolerance, or its first guess would always pass.
        scale = float(_SPLIT) ** -depth
        if self._solve(target - start, _LADDER if depth == 0 else (_USUAL, *_LADDER), scale):
            return True
        if depth == _DEPTH:
            return self._solve(target - start, (_LAST_RESORT,), scale)
        parts = (start + (target - start) * part / _SPLIT for part in range(1, _SPLIT + 1))
        if all(self._recover(part, depth + 1) for part in parts):
            return True
        # Short steps creep up to a sharp kink, and fail there. One from that point can pass it.
        reached = self.position()
        return reached != start and self._solve(target - reached, (_USUAL, *_LADDER), scale)


def load_driver(structure: Structure) -> Driver:
    """Raises the load factor."""

    def analyze(steps: int, size: float) -> int:
        ops.integrator("LoadControl", size)
        return ops.analyze(steps)

    driver = Driver(ops.getTime, analyze, 1e-9)
    return _start(structure, driver, first_solver(structure), "Static", "LoadControl", 0.0)


def displacement_driver(structure: Structure, node: int, *, strict: bool = False) -> Driver:
    """Moves `node` sideways by scaling the active load pattern."""
    node = structure.solving.handles.get(node, node)
    origin = ops.nodeDisp(node, 1)

    def analyze(steps: int, size: float) -> int:
        ops.integrator("DisplacementControl", node, 1, size)
        return ops.analyze(steps)

    driver = Driver(lambda: ops.nodeDisp(node, 1) - origin, analyze, 1e-8 * structure.height)
    if strict:
        driver.most_unbalance = _MOST_UNBALANCE * structure.force_scale
    solver = choose_solver(structure, pivoting=strict)
    return _start(structure, driver, solver, "Static", "LoadControl", 0.0)


def time_driver(structure: Structure, dt: float, pga: float, shortcuts: bool, care: Care) -> Driver:
    """Steps through time by Newmark's average acceleration, which adds no damping of its own."""
    # Small parts of how far the strongest shaking moves a free mass in a step, and of its force.
    tolerance = min(max(0.01 * pga * dt**2, 1e-11), 1e-6 * structure.height)
    plain = structure.solving.constraints == ("Plain",)
    driver = Driver(ops.getTime, ops.analyze if plain else _analyze_or_undo, tolerance)
    driver.wary = care == "wary"
    inertia = float(structure.masses.min()) * min(pga, g)
    if structure.dynamics.hidden_damping or structure.solving.hidden_forces:
        # No check of the nodes follows, so a false step would stand as a floor's peak acceleration.
        driver.stalled_unbalance = 1e-2 * inertia or None
    if care == "strict":
        driver.most_unbalance = _MOST_UNBALANCE * structure.force_scale
    elif shortcuts:
        driver.force_tolerance = 1e-3 * inertia
    solver = choose_solver(structure, pivoting=not shortcuts or care != "usual")
    form: tuple[str, ...] = ()
    if shortcuts and care == "usual" and structure.dynamics.slackens:
        # Solving for velocities starts each step from where they lead, so the first tangent knows
        # which parts go slack. The little that a few others leave is taken up in the next step.
        form, driver.tolerance = ("-form", "V"), 2 * tolerance / dt
        mass = min(1e-2 * structure.masses.min(), 2.5e-3 * structure.masses.sum())
        driver.force_tolerance = float(mass) * min(pga, g)
    return _start(structure, driver, solver, "Transient", "Newmark", 0.5, 0.25, *form)


def _analyze_or_undo(steps: int, dt: float) -> int:
    """Under Transformation, a constrained node keeps its own running total of displacement
    (`modTotalDisp`), which a failed step does not roll back: the node then stays out of place by
    the failed trial. Announcing a change of the domain rebuilds those totals from the nodes.
    """
    if result := ops.analyze(steps, dt):
        ops.domainChange()
    return result


def _start(
    structure: Structure, driver: Driver, solver: str, kind: str, *integrator: str | float
) -> Driver:
    ops.wipeAnalysis()
    ops.constraints(*structure.solving.constraints)
    ops.numberer("Plain" if structure.solving.in_order and solver == "ProfileSPD" else "RCM")
    ops.system(solver)
    driver.use_usual()
    ops.integrator(*integrator)
    ops.analysis(kind)
    return driver
