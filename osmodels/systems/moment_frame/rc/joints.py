"""A beam-column joint that can fail in shear. The bars' slip is in the members' hinges."""

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from osmodels.assembly import Assembly
from osmodels.component import LOSS_AT_FAILURE, Capacity, Component, Demand, History, Limits
from osmodels.components.joint import Panel
from osmodels.sketch import Spring
from osmodels.systems.moment_frame.places import JointPlace
from osmodels.systems.moment_frame.rc.hinges import yield_moment
from osmodels.systems.moment_frame.rc.limits import joint_limits
from osmodels.systems.moment_frame.rc.sections import EndSection
from osmodels.units import inch

Detail = Literal["hoops", "no hoops", "no hoops, smooth bars"]
Points = tuple[tuple[float, float], ...]  # shear strain and shear force

YIELD_STRAIN = 0.004
# ASCE 41-17, table 10-12, with no transverse beams: times √fc in psi, by the members that meet.
_GAMMA = {"hoops": {4: 15, 3: 12, 2: 8}, "no hoops": {4: 10, 3: 6, 2: 4}}
_ROOT_PSI = 0.083
_RESIDUAL, _HARDENING = 0.2, 1.02
# O'Reilly and Sullivan (2019): principal tension over √fc in MPa, at three strains.
_SMOOTH_STRAINS = (0.0002, 0.0132, 0.02)
_SMOOTH_INTERIOR, _SMOOTH_EXTERIOR = (0.29, 0.42, 0.42), (0.132, 0.132, 0.053)
_PINCH, _SMOOTH_UNLOADING = (0.6, 0.2), 0.3
_LEAST_STIFFNESS = 1e-5  # keeps the beams' node held when everything around it is spent


@dataclass(frozen=True, kw_only=True)
class ConcreteJoint(Component):
    arm: float  # its moment over its shear
    strength: float

    def limit_ratios(self, state: str, history: History) -> np.ndarray:
        if getattr(self.positive.limits, state):
            return super().limit_ratios(state, history)
        return np.abs(history.deformation) / self.positive.yield_deformation

    def demands(self, history: History) -> tuple[Demand, ...]:
        return (Demand("shear", float(np.abs(history.force).max()) / self.arm, self.strength),)

    def doubts(self, history: History) -> tuple[str, ...]:
        if np.abs(history.deformation).max() < self.positive.failure_deformation:
            return ()
        return ("A joint has failed in shear, and the model still lets it carry its column.",)


@dataclass(frozen=True, kw_only=True)
class ConcretePanel(Panel):
    """Past its last point, the strength holds."""

    points: Points
    arm: float
    unloading: float  # the exponent of the loss of stiffness with ductility

    def material(self, assembly: Assembly, factor: float) -> int:
        side = [
            x for strain, shear in self.points for x in (shear * self.arm / factor, strain * factor)
        ]
        law = assembly.material(
            "Hysteretic", *side, *(-x for x in side), *_PINCH, 0.0, 0.0, self.unloading
        )
        least = assembly.material("Elastic", _LEAST_STIFFNESS * side[0] / side[1])
        return assembly.material("Parallel", law, least)

    def springs(self) -> list[Spring]:
        corners = tuple((strain, shear * self.arm) for strain, shear in self.points)
        stiffness, pinching = corners[0][1] / corners[0][0], _PINCH[1] / _PINCH[0]
        return [Spring(stiffness=stiffness, corners=(corners, corners), pinching=pinching)]

    def component(self, **fields: Any) -> Component:
        strength = max(shear for _, shear in self.points)
        return ConcreteJoint(**fields, arm=self.arm, strength=strength)


def joint_detail(column: EndSection) -> Detail:
    """Close hoops are taken to run through the joint, and unknown bars to be the weaker kind."""
    shape = column.shape
    close = shape.hoops.spacing <= min(shape.depth / 3, 6 * inch) * (1 + 1e-9)
    if close if shape.joint_hoops is None else shape.joint_hoops:
        return "hoops"
    return "no hoops" if column.rebar.smooth is False else "no hoops, smooth bars"


def hooped_strength(root_fc: float, area: float, members: int) -> float:
    return _GAMMA["hoops"][members] * _ROOT_PSI * root_fc * area


def concrete_panel(
    place: JointPlace, columns: list[EndSection], beams: list[EndSection], stub: bool
) -> ConcretePanel:
    """`columns` are from below, and `beams` from the left, each at its end on this joint."""
    column, detail = columns[0], joint_detail(columns[0])
    breadth = min(column.shape.width, max(beam.shape.width for beam in beams) + place.width)
    # A stub or a heavy load on top of a roof joint confines it as a column above would.
    on_top = place.below.load - sum(beam.load * beam.span.length / 2 for beam in place.beams)
    continued = bool(place.above) or stub or column.load_ratio(on_top) >= 0.1
    area, members = breadth * place.width, 1 + continued + len(beams)
    # The beams' bars are closer than the joint is high, which adds to its shear.
    lever = 0.9 * max(beam.effective_depth for beam in beams)
    story = sum(c.span.length for c in (place.below, place.above) if c) / len(columns)
    arm = lever * place.factor / (place.factor + (place.height - lever) / story)
    nu = column.load_ratio(place.below.load)
    root_fc = min(part.concrete.root_fc for part in (column, *beams))  # it is cast with either
    if detail == "no hoops, smooth bars":
        points = _smooth_points(place, root_fc * area, place.above.load if place.above else on_top)
    else:
        strength = _GAMMA[detail][members] * _ROOT_PSI * root_fc * area
        points = ((YIELD_STRAIN, strength),)
    overload = _from_members(place, columns, beams) * place.factor / arm / max(p[1] for p in points)
    limits = Limits(*joint_limits(members == 4, detail == "hoops", nu, overload).tolist())
    if detail != "no hoops, smooth bars":
        a = (0.015 if members == 4 else 0.01) if detail == "hoops" else 0.005
        points += (
            (YIELD_STRAIN + a, _HARDENING * strength),
            (YIELD_STRAIN + max(limits.cp, a + 0.005), _RESIDUAL * strength),
        )
    capacity = _capacity(points, arm, limits)
    return ConcretePanel(
        stiffness=capacity.yield_force / capacity.yield_deformation,
        positive=capacity,
        negative=capacity,
        points=points,
        arm=arm,
        unloading=_SMOOTH_UNLOADING if detail == "no hoops, smooth bars" else 0.0,
        caveats=_caveats(column, overload),
    )


def _smooth_points(place: JointPlace, unit: float, load: float) -> Points:
    """`unit` is √fc times its area, and `load` the compression on top of it."""
    interior = len(place.beams) == 2
    # In an outer joint, the hooks' thrust is borne by a diagonal strut.
    strut = 0.0 if interior else place.height / (2 * place.width)
    points = []
    for strain, kappa in zip(
        _SMOOTH_STRAINS, _SMOOTH_INTERIOR if interior else _SMOOTH_EXTERIOR, strict=True
    ):
        tension = kappa * unit
        points.append((strain, tension * (strut + math.sqrt(strut**2 + 1 + load / tension))))
    return tuple(points)


def _from_members(place: JointPlace, columns: list[EndSection], beams: list[EndSection]) -> float:
    """The moment at the joint's center when its beams yield, or its columns if they do first."""
    by_beams = max(
        sum(
            yield_moment(beam, 0.0, sagging == (at == 0)) * where.span.length / where.span.clear
            for at, (beam, where) in enumerate(zip(beams, place.beams, strict=True))
        )
        for sagging in (True, False)
    )
    by_columns = sum(
        yield_moment(column, where.load, True) * where.span.length / where.span.clear
        for column, where in zip(columns, (place.below, place.above), strict=False)
        if where
    )
    return min(by_beams, by_columns)


def _capacity(points: Points, arm: float, limits: Limits) -> Capacity:
    """A joint that never loses a fifth of its strength has failed at its last point."""
    (yielding, first), (cap, peak), (last, left) = points
    share = min(LOSS_AT_FAILURE * peak / max(peak - left, 1e-9), 1.0)
    return Capacity(
        yield_force=first * arm,
        yield_deformation=yielding,
        failure_deformation=cap + share * (last - cap),
        ultimate_deformation=last,
        limits=limits,
    )


def _caveats(column: EndSection, overload: float) -> tuple[str, ...]:
    found = ["it is shear-critical: it fails before its members yield"] * (overload > 1)
    if joint_detail(column) != "hoops" and column.shape.joint_hoops is None:
        found.append("it is taken to have no hoops, as the column has few; set joint_hoops")
    if joint_detail(column) != "hoops" and column.rebar.smooth is None:
        found.append(
            "its bars are taken to be smooth, and those of the members to be deformed; each is the "
            "weaker case, and can change the mechanism; set rebar.smooth"
        )
    return tuple(found)
