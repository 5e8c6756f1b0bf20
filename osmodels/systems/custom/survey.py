"""What a user's model is made of, found by asking the engine, in the script's own units."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from osmodels.engine import Command, ops
from osmodels.errors import ModelError
from osmodels.systems.custom.commands import (
    by_flag,
    constraint_handler,
    fixed_freedoms,
    groups,
    replay,
)

Shares = dict[tuple[int, int], np.ndarray]  # by element and node: mass along x and y

# Types whose damping and end forces are known to give a true energy balance.
_UNDERSTOOD = frozenset({
    "ConstantPressureVolumeQuad", "CorotTruss", "CorotTrussSection", "CoupledZeroLength",
    "DispBeamColumn2d", "ElasticBeam2d", "ElasticTimoshenkoBeam2d", "ElastomericBearingBoucWen2d",
    "ElastomericBearingPlasticity2d", "EnhancedQuad", "FlatSliderSimple2d", "ForceBeamColumn2d",
    "FourNodeQuad", "ModElasticBeam2d", "RJWatsonEQS2d", "SingleFPSimple2d", "Tri31", "Truss",
    "TrussSection", "TwoNodeLink", "ZeroLength", "ZeroLengthSection",
})  # fmt: skip


class ChainedConstraints(ModelError):
    """The Transformation handler gives wrong answers for these, and no error."""


@dataclass(frozen=True)
class Element:
    kind: str  # its class in the engine
    name: str  # its type in the script
    nodes: tuple[int, ...]  # without those that it adds itself
    damped: bool  # it obeys Rayleigh damping, or may
    bending: float  # a member's end moment for a unit rotation of both ends: 6EI/L
    spring: tuple[int, float] | None  # a rotational spring's place among its materials, and slope
    has_plastic_rotation: bool
    loaded: bool  # by an eleLoad
    silent: bool  # it does not report its end forces

    @property
    def understood(self) -> bool:
        return self.kind in _UNDERSTOOD


@dataclass(frozen=True)
class Survey:
    nodes: dict[int, tuple[float, float]]
    elements: dict[int, Element]
    masses: dict[int, float]  # those that are free to sway
    held: set[int]  # the nodes that cannot sway
    supports: tuple[int, ...]
    leaders: dict[int, list[int]]  # of each node that a constraint moves
    together: list[list[int]]  # nodes that constraints make sway as one
    cannot_turn: set[int]  # the nodes whose rotation is fixed
    turn_together: list[tuple[int, int]]  # by a constraint
    hidden: frozenset[int]  # the nodes that elements add for themselves
    carried: Shares  # the mass that is still in the elements
    freedoms: dict[int, int]
    plane: bool  # and not a line, whose nodes are given y = 0

    def sideways(self, member_load: tuple) -> float:
        """The net force along x of an eleLoad that is uniform or at a point."""
        given = {flag.lstrip("-"): values for flag, values in by_flag(member_load).items()}
        tags = set(given.get("ele", []))
        if span := given.get("range"):
            tags |= set(range(span[0], span[1] + 1))
        spread, point = given.get("beamUniform", []), given.get("beamPoint", [])
        if len(spread) > 2:  # over a part: across, along, from, to, and the values at its far end
            start, end = [*spread, 1.0][2:4]
            far = [*spread[4:], 0.0][:2] if spread[4:] else spread[:2]
            spread = list(np.add(spread[:2], far) / 2 * (end - start))
        across, along = [*(spread or point[::2]), 0.0, 0.0][:2]
        total = 0.0
        for ends in (self.elements[tag].nodes for tag in tags if tag in self.elements):
            run, rise = np.subtract(self.nodes[ends[-1]], self.nodes[ends[0]])
            total += (along * run - across * rise) / (np.hypot(run, rise) if point else 1.0)
        return float(total)


def take_survey(commands: Sequence[Command]) -> Survey:
    ops.wipe()
    replay(commands, analyses=False)
    if constraint_handler(commands) == "Transformation":
        _refuse_chains()
    nodes: dict = {node: (*ops.nodeCoord(node), 0.0)[:2] for node in ops.getNodeTags()}
    declared = {arguments[0] for name, arguments in commands if name == "node"}
    hidden = {n for n in nodes if len(ops.nodeDisp(n)) > 3 or (n < 0 and n not in declared)}
    carried = element_masses()
    elements = _elements(commands, nodes, hidden)
    fixed = fixed_freedoms()
    _refuse_pore_pressure(elements, fixed)
    leaders = {node: ops.getRetainedNodes(node) for node in sorted(set(ops.getConstrainedNodes()))}

    def tied_along(dof: int) -> list[tuple[int, int]]:
        ties = ((leader, node) for node in leaders for leader in leaders[node])
        return [tie for tie in ties if dof in ops.getConstrainedDOFs(*tie[::-1])]

    together = groups(tied_along(1))
    held = {node for node, dof in fixed if dof == 1}
    held |= {node for group in together if held & set(group) for node in group}
    masses = {node: ops.nodeMass(node, 1) for node in nodes}
    for (_, node), mass in carried.items():
        masses[node] += mass[0]
    survey = Survey(
        nodes=nodes,
        elements=elements,
        masses={node: mass for node, mass in masses.items() if mass and node not in held},
        held=held,
        supports=tuple(sorted({node for node, dof in fixed if dof <= 2} - hidden)),
        leaders=leaders,
        together=together,
        cannot_turn={node for node, dof in fixed if dof == 3},
        turn_together=tied_along(3),
        hidden=frozenset(hidden),
        carried=carried,
        freedoms={node: len(ops.nodeDisp(node)) for node in nodes},
        plane=all(len(ops.nodeCoord(node)) == 2 for node in nodes),
    )
    ops.wipe()
    return survey


def element_masses() -> Shares:
    """The translational mass that each element of the domain carries at each of its nodes."""
    shares: Shares = {}
    for dof in (1, 2):
        for element, forces in _answer(ops.setNodeAccel, lambda _, d, dof=dof: d == dof).items():
            for node, share in _by_node(element, forces) if forces.any() else ():
                if len(share) >= dof and share[dof - 1]:
                    shares.setdefault((element, node), np.zeros(2))[dof - 1] += share[dof - 1]
    return shares


def _elements(commands: Sequence[Command], nodes: dict, hidden: set[int]) -> dict[int, Element]:
    names = {arguments[1]: arguments[0] for name, arguments in commands if name == "element"}
    loaded = set(ops.getEleLoadTags())
    # With this damping, the forces that answer a velocity are the initial stiffness times it.
    ops.rayleigh(0.0, 0.0, 1.0, 0.0)
    random = np.random.default_rng(0)
    resisting = _answer(ops.setNodeVel, lambda node, dof: random.random())
    turning = _answer(ops.setNodeVel, lambda _, dof: dof == 3)
    elements = {}
    for tag in resisting:
        ends, kind = tuple(n for n in ops.eleNodes(tag) if n not in hidden), ops.eleType(tag)
        size = sum(len(ops.nodeDisp(node)) for node in ends)
        is_member = len(ends) == 2 and len(turning[tag]) == 6 and nodes[ends[0]] != nodes[ends[1]]
        bending = float(max(turning[tag][2], turning[tag][5])) if is_member else 0.0
        elements[tag] = Element(
            kind=kind,
            name=names.get(tag, kind),
            nodes=ends,
            damped=bool(resisting[tag].any()) or kind not in _UNDERSTOOD,
            bending=bending,
            spring=_rotational_spring(tag) if kind == "ZeroLength" else None,
            has_plastic_rotation=bending > 0 and _answers(tag, "plasticDeformation") == 3,
            loaded=tag in loaded,
            silent=_answers(tag, "force") != size,
        )
    return elements


def _answers(tag: int, query: str) -> int:
    return len(ops.eleResponse(tag, query) or ())


def _rotational_spring(tag: int) -> tuple[int, float] | None:
    directions = [round(direction) for direction in ops.eleResponse(tag, "directions")]
    if place := next((n for n, dof in enumerate(directions, 1) if dof in (3, 6)), None):
        return place, ops.eleResponse(tag, "material", str(place), "tangent")[0]
    return None


def _refuse_pore_pressure(elements: dict[int, Element], fixed: set[tuple[int, int]]) -> None:
    for tag, element in elements.items():
        if element.name.endswith("UP") and any((n, 3) not in fixed for n in element.nodes[:4]):
            raise ModelError(
                f"element {tag} ({element.name}) has a free pore pressure, with which OpenSees "
                "finds neither modes nor a static solution; fix the third freedom of its nodes "
                "for a drained analysis"
            )


def _answer(set_motion: Callable[..., None], motion: Callable[..., float]) -> dict[int, np.ndarray]:
    """How each element's end forces change when each node and direction is given `motion`."""
    freedoms = [(n, d + 1) for n in ops.getNodeTags() for d in range(len(ops.nodeDisp(n)))]
    before = {tag: np.array(ops.eleDynamicalForce(tag)) for tag in ops.getEleTags()}
    for node, dof in freedoms:
        set_motion(node, dof, float(motion(node, dof)), "-commit")
    change = {tag: ops.eleDynamicalForce(tag) - forces for tag, forces in before.items()}
    for node, dof in freedoms:
        set_motion(node, dof, 0.0, "-commit")
    return change


def _by_node(element: int, forces: np.ndarray) -> list[tuple[int, np.ndarray]]:
    nodes = ops.eleNodes(element)
    starts = np.cumsum([len(ops.nodeDisp(node)) for node in nodes])[:-1]
    return list(zip(nodes, np.split(forces, starts), strict=True))


def _refuse_chains() -> None:
    leaders = set(ops.getRetainedNodes())
    for node in ops.getConstrainedNodes():
        if node in leaders or len(ops.getRetainedNodes(node)) > 1:
            raise ChainedConstraints(
                f"node {node} follows another node and is in a second constraint too, which "
                "OpenSees gets wrong in a model with a rigidLink, a Joint2D, or an equalDOF added "
                "after gravity; tie each node to one free node, make one of the ties a stiff "
                "element, or give the script `constraints Penalty`"
            )
