"""The built model: all that a procedure may know about a structure, whatever its system."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from osmodels.component import Component, NodeProbe, Probe, Quantity
from osmodels.units import g

_NOMINAL_WEIGHT = 1e6  # N
DEVICE = "device"  # the role of an element that stands for no member, and is not drawn
JOINT = "joint"  # the same for a part of a joint, across which the members are drawn
LEANING_COLUMN = "Leaning column"


@dataclass(frozen=True)
class Floor:
    """A level with mass. `node` gives its sway, and takes its lateral load in a static push."""

    node: int
    elevation: float
    mass: float


@dataclass(frozen=True)
class Gauge:
    """A further history that a system reports: the sum of its probes."""

    name: str
    quantity: Quantity
    probes: tuple[Probe | NodeProbe, ...]
    capacity: float | None = None
    plotted: bool = True  # false for those that belong only in the table of peaks
    largest: bool = False  # the largest of its probes at each step, instead of their sum
    elastic: bool = False  # the model does not fail at `capacity`, so past it no result holds


@dataclass(frozen=True)
class DampedRegion:
    """Either nodes or elements that share Rayleigh factors.

    The `factors` are on mass, and on the current, the initial and the last converged stiffness.
    """

    nodes: tuple[int, ...]
    elements: tuple[int, ...]
    factors: tuple[float, ...]


@dataclass(frozen=True)
class Damping:
    """Rayleigh damping, whose stiffness term uses the last converged tangent of `elements`.

    A yielded hinge then passes no false viscous moment. `elements` must be of types that obey
    Rayleigh damping (a truss or zeroLength only with -doRayleigh).
    """

    ratio: float
    elements: tuple[int, ...]
    terms: Literal["both", "mass", "stiffness"] = "both"
    periods: tuple[float, float] | None = None  # default: modes 1 and 3
    factors: tuple[float, float] | None = None  # on mass and on stiffness, if given that way
    description: str = ""  # for reports, where the terms and periods do not tell the story
    # Either of these is applied in place of all the above, which then only approximate it.
    regions: tuple[DampedRegion, ...] = ()
    modal: tuple[float, ...] = ()  # twice the ratio times the circular frequency, of each mode

    def at(self, period: float) -> "Damping":
        """Damping that was given by its factors, as the ratio that they give at `period`."""
        if self.factors is None:
            return self
        (on_mass, on_stiffness), omega = self.factors, 2 * np.pi / period
        other = period * omega**2 * on_stiffness / on_mass if on_mass and on_stiffness else period
        ratio = (on_mass / omega + on_stiffness * omega) / 2
        return replace(self, ratio=ratio, periods=(period, other))


@dataclass(frozen=True, kw_only=True)
class Solving:
    """How the domain must be solved."""

    constraints: tuple[str | float, ...] = ("Plain",)
    # For nodes that constraints make sway as one: the highest of them, where their shear counts.
    tied: Mapping[int, int] = field(default_factory=dict, repr=False, hash=False)
    extensible: bool = True  # a procedure may add to it: three freedoms a node, in SI units
    settled: bool = False  # building it leaves it under its gravity loads, ready for its modes
    in_order: bool = False  # its nodes' tags are a good order for a profile solver
    gravity_steps: int = 5  # one, where a part that is elastic at rest could yield on the way
    # A slight push and release after gravity, which some hinges need before the modes are found.
    # Where it would alter other materials, the model is built again before any step is taken.
    nudge: Literal["kept", "undone", "none"] = "kept"
    # Nodes and elements that are left out of `Structure.nodes` and `Structure.elements`.
    hidden_nodes: frozenset[int] = field(default=frozenset(), repr=False)
    hidden_elements: frozenset[int] = field(default=frozenset(), repr=False)
    # Elements that do not report their end forces. A story that one crosses has no known shear.
    silent_elements: frozenset[int] = field(default=frozenset(), repr=False)
    hidden_forces: str = ""  # why the elements' reported forces need not balance at the nodes
    # For a node that DisplacementControl cannot move: a free one that sways exactly with it.
    handles: Mapping[int, int] = field(default_factory=dict, repr=False, hash=False)


@dataclass(frozen=True, kw_only=True)
class Dynamics:
    """What a time history must allow for, and the modes do not show."""

    local_masses: tuple[int, ...] = ()  # nodes whose mass is left out of the modes
    longest_step: float | None = None  # with it alone, all steps are equal
    # With it, each stretch of a record takes longer steps while they move no story's linear
    # drift history by more than this share of its peak.
    step_error: float | None = None
    slackens: bool = False  # many parts go slack and taut in turn, however weak the shaking
    nodal_masses: bool = False  # known to hold all of the mass, on nodes with three freedoms
    slow_period: float = 0.0  # of a slower sway than the modes'; lengthens the free vibration
    hidden_damping: str = ""  # why nodal masses and one pair of Rayleigh factors do not tell all
    false_mass: str = ""  # why the engine's mass matrix is wrong, if it is
    # The elements' own mass at each node in kg, which the node does not report.
    carried_masses: Mapping[int, float] = field(default_factory=dict, repr=False, hash=False)
    # In kg by node: a slab that sways at the base, as on bearings, and belongs to no floor.
    base_masses: Mapping[int, float] = field(default_factory=dict, repr=False, hash=False)
    known_periods: tuple[float, ...] = ()  # found some other way; the first should be among them


@dataclass(frozen=True, kw_only=True)
class Structure:
    """What building a model returns. Sway is along x, and heights are along y from zero."""

    floors: tuple[Floor, ...]
    supports: tuple[int, ...]
    components: tuple[Component, ...]
    damping: Damping
    gauges: tuple[Gauge, ...] = ()
    base: int | None = None  # a node that sways, from which the first story's drift is measured
    solving: Solving = Solving()
    dynamics: Dynamics = Dynamics()
    assumptions: tuple[str, ...] = ()
    caveats: tuple[str, ...] = ()  # formulas used outside their fitted range, and the like
    # For drawings: a label, DEVICE or JOINT for each element that is not an ordinary member.
    roles: Mapping[int, str] = field(default_factory=dict, repr=False)
    # Read from the domain after building. Nodes that are given here keep the given places.
    nodes: Mapping[int, tuple[float, ...]] = field(default_factory=dict, repr=False)
    elements: Mapping[int, tuple[int, ...]] = field(default_factory=dict, repr=False)

    @property
    def masses(self) -> np.ndarray:
        return np.array([floor.mass for floor in self.floors])

    @property
    def has_mass(self) -> bool:
        """Without a mass that can be used, there are no modes and only static analyses."""
        return any(floor.mass > 0 for floor in self.floors) and not self.dynamics.false_mass

    @property
    def force_scale(self) -> float:
        """A force to scale loads and tolerances by: the floors' weight in N, if they have any."""
        return float(self.masses.sum()) * g or _NOMINAL_WEIGHT

    @property
    def why_no_energy_balance(self) -> str:
        """What keeps the energy of a time history from being accounted for. Empty if nothing."""
        return self.solving.hidden_forces or self.dynamics.hidden_damping

    @property
    def static_caveat(self) -> str:
        """Why forces on the floors alone do not stand for the inertia. Empty if they do."""
        if not (slab := sum(self.dynamics.base_masses.values())):
            return ""
        return (
            f"{slab / (slab + self.masses.sum()):.0%} of the mass sways at the base and takes no "
            "lateral load, so static curves and target displacements are unreliable; rely on "
            "time histories"
        )

    @property
    def elevations(self) -> np.ndarray:
        return np.array([floor.elevation for floor in self.floors])

    @property
    def story_heights(self) -> np.ndarray:
        return np.diff(self.elevations, prepend=0.0)

    @property
    def height(self) -> float:
        return self.floors[-1].elevation

    def overloaded(self, peaks: Mapping[str, float]) -> list[str]:
        """The names of the elastic gauges whose peaks have passed their capacity."""
        elastic = [gauge for gauge in self.gauges if gauge.elastic]
        return [e.name for e in elastic if e.capacity and peaks.get(e.name, 0.0) > e.capacity]

    def story_drift(
        self, floor_displacement: np.ndarray, base: np.ndarray | float = 0.0
    ) -> np.ndarray:
        """Return the drift ratios of the stories.

        Args:
            floor_displacement: In m, with floors along the last axis.
            base: The sway of the node `base` in m: one value, or one for each row.
        """
        sway = floor_displacement - np.asarray(base)[..., None]
        return np.diff(sway, prepend=0.0) / self.story_heights
