"""A part that can yield. It answers for itself, so that no procedure asks what kind it is."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import ClassVar, Literal

import numpy as np

Quantity = Literal["length", "force", "rotation", "moment", "ratio"]

# Park and Ang (1985) take a member to have failed once it has lost this share of its strength.
LOSS_AT_FAILURE = 0.2


@dataclass(frozen=True)
class Probe:
    """One number of `eleResponse(element, *query)`, times `factor`, plus `offset`."""

    element: int
    query: tuple[str, ...]
    column: int = 0
    factor: float = 1.0
    offset: float = 0.0


@dataclass(frozen=True)
class NodeProbe:
    """A node's displacement along `dof` (counted from 1), times `factor`."""

    node: int
    dof: int
    factor: float = 1.0


@dataclass(frozen=True)
class Switch:
    """The `parameter` of an element that, set to zero, takes a failed material out of the model.

    The component's force is then `stiffness` times its probed deformation. Parts of the material
    that can fail sooner are in `early`: for each, the element's response that gives its force, and
    the parameter that takes it out alone.
    """

    element: int
    parameter: tuple[str, ...]
    stiffness: float
    early: tuple[tuple[tuple[str, ...], tuple[str, ...]], ...] = ()


@dataclass(frozen=True)
class Limits:
    """Plastic deformation at Immediate Occupancy, Life Safety and Collapse Prevention."""

    io: float
    ls: float
    cp: float


@dataclass(frozen=True, kw_only=True)
class Capacity:
    """What a component can take in one direction, as positive numbers."""

    yield_force: float
    yield_deformation: float
    failure_deformation: float  # a fifth of the peak strength is lost: Park and Ang's capacity
    ultimate_deformation: float  # no strength is left
    limits: Limits

    def __post_init__(self) -> None:
        # No limit lies past failure. An infinite one means that there is none to check.
        most = self.plastic_capacity
        held = (min(x, most) if x < math.inf else x for x in vars(self.limits).values())
        object.__setattr__(self, "limits", Limits(*held))

    @property
    def plastic_capacity(self) -> float:
        return max(self.failure_deformation - self.yield_deformation, 0.0)


@dataclass(frozen=True, eq=False)
class History:
    """One component at every step, from the state under gravity. `watched` is by its own names."""

    force: np.ndarray
    deformation: np.ndarray
    watched: Mapping[str, np.ndarray] = field(default_factory=dict)


@dataclass(frozen=True)
class Demand:
    """A peak action for which the model does not yield, beside the member's strength."""

    action: str  # "axial" or "shear"
    peak: float
    capacity: float


@dataclass(frozen=True, eq=False)
class Excursion:
    """How far a component went in each direction. `length` times these is its own deformation."""

    peak: np.ndarray
    springback: np.ndarray
    failure: np.ndarray
    length: float = 1.0


@dataclass(frozen=True, kw_only=True)
class Component:
    """A hinge (moment and rotation) or a bar (force and elongation) that unloads on `stiffness`.

    A hinge's rotation is its member's chord rotation in double curvature. A part that behaves
    otherwise is a subclass, beside the code that builds it. Arrays of two values are for the
    positive and the negative direction.
    """

    name: str
    member: str
    kind: str  # "beam", "column", "fuse", ...
    story: int  # from 1; a beam belongs to the story below it
    points: tuple[tuple[float, float], ...]  # where to draw it: one point, or a bar's two ends
    outline: tuple[tuple[float, float], ...] = ()  # a line to draw with it, where no element runs
    force: Probe
    deformation: Probe
    stiffness: float
    positive: Capacity
    negative: Capacity
    rotational: bool = True
    by_statics: tuple[Probe, ...] = ()  # their sum is `force` again, from the element's end forces
    # For a direction at its element's nodes: the force of a tangent that carries no stress.
    tangent_only: tuple[tuple[int, Probe], ...] = ()
    switch: Switch | None = None
    watched: Mapping[str, Probe] = field(default_factory=dict, hash=False)  # see `History`

    drawn_between_points: ClassVar[bool] = False  # and not between its element's nodes

    def whole_deformation(self, force: np.ndarray, probed: np.ndarray) -> np.ndarray:
        """The deformation that `stiffness` and the capacities refer to."""
        return probed

    def peak_deformation(self, history: History) -> np.ndarray:
        return np.maximum([history.deformation.max(), -history.deformation.min()], 0.0)

    def springback(self, history: History) -> np.ndarray:
        """What unloading recovers of each peak deformation."""
        at_peaks = history.force[[history.deformation.argmax(), history.deformation.argmin()]]
        return np.maximum(at_peaks * [1, -1], 0.0) / self.stiffness

    def curvatures(self, history: History, crushing_strain: float | None) -> Excursion | None:
        """Its section's, where that is known. `crushing_strain` may bring failure sooner."""
        return None

    def dissipated_energy(self, history: History) -> float:
        """Its work, without what it still stores elastically."""
        force = history.force
        work = (force[:-1] + force[1:]) @ np.diff(history.deformation) / 2
        dissipated = float(work - (force[-1] ** 2 - force[0] ** 2) / (2 * self.stiffness))
        # What is left in an elastic component is the solver's tolerance, not damage.
        scale = max(s.yield_force * s.yield_deformation for s in (self.positive, self.negative))
        return dissipated if dissipated > 1e-4 * scale else 0.0

    def limit_ratios(self, state: str, history: History) -> np.ndarray:
        """At every step, the plastic deformation over its "io", "ls" or "cp" limit."""
        up, down = self.positive, self.negative
        peak, least = history.deformation.max(), history.deformation.min()
        if peak <= up.yield_deformation and -least <= down.yield_deformation:
            return np.zeros(len(history.deformation))
        beyond = history.deformation - up.yield_deformation
        below = -history.deformation - down.yield_deformation
        allowed = [np.maximum(limit, 1e-12) for limit in self.limits(state, history)]
        return np.maximum(np.maximum(beyond / allowed[0], below / allowed[1]), 0.0)

    def limits(self, state: str, history: History) -> tuple[float | np.ndarray, ...]:
        """The plastic deformation allowed in each direction: one value, or one for each step."""
        return getattr(self.positive.limits, state), getattr(self.negative.limits, state)

    def demands(self, history: History) -> tuple[Demand, ...]:
        return ()

    def doubts(self, history: History) -> tuple[str, ...]:
        """Sentences for the report, where this run took it past what the model can show."""
        return ()

    def gives_way(self, history: History) -> tuple[int, str] | None:
        """The step at which its failure brings the structure down, and the reason."""
        return None

    @property
    def may_give_way(self) -> bool:
        """False if `gives_way` is None whatever the history, so that no analysis need ask."""
        return type(self).gives_way is not Component.gives_way

    def committed_tangents(self, slopes: np.ndarray) -> np.ndarray:
        """The tangent that each step but the last leaves for damping, from the steps' slopes."""
        return np.minimum(slopes[:-1], slopes[1:])  # a step that yields ends on the next slope

    def plastic_work(self, history: History) -> np.ndarray:
        """For each step: its plastic work, and in a second row the part that gravity does."""
        plastic = np.diff(history.deformation - history.force / self.stiffness)
        mean = (history.force[1:] + history.force[:-1]) / 2
        return np.array([mean * plastic, self.gravity_force(history) * plastic])

    def gravity_force(self, history: History) -> float:
        """The part of its force at rest through which gravity does work."""
        return float(history.force[0])
