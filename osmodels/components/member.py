"""A frame member with a hinge at each end, as one force-based element.

Its hinge sections sit at e and 1 - e of the clear length, and an elastic one at the middle. With
the weights 1/(24·(1/2 - e)²) on the hinges, which are Simpson's for e = 0, the elastic stiffness
is EI in any curvature, and there is no stiff spring, extra node or constraint.
"""

import math
from dataclasses import dataclass
from typing import Any, Literal

from osmodels.assembly import Assembly
from osmodels.component import Component, Probe
from osmodels.components.hinge import Hinge, MemberHinge
from osmodels.components.hysteresis import HingeMaterial, add_hinge_material, hinge_switch

Kind = Literal["beam", "column"]

ENDS = {"beam": ("left", "right"), "column": ("bottom", "top")}
LARGEST_INSET = 0.2  # of the clear length; at 0.211 no weight is left for the middle section
_ITERATIONS, _WORK_TOLERANCE = 50, 1e-8  # inside the element; the tolerance is in N·m
# By default an element that fails creeps on in thousandths, which can take seconds for one step.
_TRIES, _SPLIT = 2, 4.0


@dataclass(frozen=True)
class Span:
    """`length` is between nodes, `offsets` are from them to the joints' faces, and `inset` is
    from a face to its hinge.
    """

    length: float
    offsets: tuple[float, float] = (0.0, 0.0)
    inset: float = 0.0

    @property
    def clear(self) -> float:
        return self.length - sum(self.offsets)

    @property
    def between_hinges(self) -> float:
        return self.clear - 2 * self.inset

    @property
    def hinge_length(self) -> float:
        """Curvature times this is a hinge's rotation, so its stiffness is EI over this."""
        return self.clear / (6 * (self.between_hinges / self.clear) ** 2)


@dataclass(frozen=True, kw_only=True)
class Placed:
    """Where a member goes: left to right, or upward. `line_load` is a beam's gravity load."""

    nodes: tuple[int, int]
    kind: Kind
    name: str
    story: int
    line_load: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Member:
    """Hinges of different stiffness make a member whose section changes at its middle."""

    span: Span
    hinges: tuple[Hinge, Hinge]
    axial_rigidity: float
    shear_rigidity: float = math.inf

    @property
    def caveats(self) -> tuple[str, ...]:
        return (*self.hinges[0].caveats, *self.hinges[1].caveats)

    def add(self, assembly: Assembly, placed: Placed) -> list[Component]:
        """Send the member and its load to OpenSees, and return its two hinges."""
        span = self.span
        materials = {
            hinge: add_hinge_material(assembly, hinge, scale=1 / span.hinge_length)
            for hinge in dict.fromkeys(self.hinges)
        }
        ends = {
            hinge: assembly.add("section", "Aggregator", materials[hinge].tag, "Mz")
            for hinge in materials
        }
        inset, weight = span.inset / span.clear, span.hinge_length / span.clear
        sections = [
            (ends[self.hinges[0]], inset, weight),
            (self._middle(assembly, 1 - 2 * weight, placed.line_load), 0.5, 1 - 2 * weight),
            (ends[self.hinges[1]], 1 - inset, weight),
            *self._splice(assembly),
        ]
        by_kind = (value for values in zip(*sections, strict=True) for value in values)
        integration = assembly.add("beamIntegration", "UserDefined", len(sections), *by_kind)
        _load_nodes(assembly, placed, span)
        element = assembly.element(
            "forceBeamColumn", *placed.nodes, member_transform(assembly, placed, span), integration,
            "-iter", _ITERATIONS, _WORK_TOLERANCE, "-subdivide", _TRIES, _SPLIT,
        )  # fmt: skip
        return [
            self._hinge(assembly, placed, element, end, materials[hinge])
            for end, hinge in enumerate(self.hinges)
        ]

    @property
    def _flexibilities(self) -> list[float]:
        """1/EI of each half."""
        return [1 / (hinge.stiffness * self.span.hinge_length) for hinge in self.hinges]

    def _middle(self, assembly: Assembly, weight: float, line_load: float) -> int:
        """This section stands for all of the axial and the shear flexibility."""
        bending, sheared = 2 / sum(self._flexibilities), math.isfinite(self.shear_rigidity)
        axial, shear = weight * self.axial_rigidity, weight * self.shear_rigidity
        if not line_load:
            with_shear = (shear / axial, 1.0) if sheared else ()
            return assembly.add("section", "Elastic", 1.0, axial, bending, *with_shear)
        # Between the hinges a uniform load adds wL²/8 here and nothing at the ends, so it is a
        # built-in curvature. An element load would do the same at twice the cost of a step.
        sag = line_load * self.span.between_hinges**2 / 8 / bending
        sagged = assembly.material(
            "InitStrainMaterial", assembly.material("Elastic", bending), -sag
        )
        parts = [assembly.material("Elastic", axial), "P", sagged, "Mz"]
        if sheared:
            parts += [assembly.material("Elastic", shear), "Vy"]
        return assembly.add("section", "Aggregator", *parts)

    def _splice(self, assembly: Assembly) -> list[tuple[int, float, float]]:
        """Sections at the ends, one of negative weight, that make a stepped member exact."""
        first, second = self._flexibilities
        if math.isclose(first, second):
            return []
        section = assembly.add(
            "section", "Aggregator", assembly.material("Elastic", 1 / first), "Mz"
        )
        weight = (1 - second / first) / 24
        return [(section, 0.0, weight), (section, 1.0, -weight)]

    def _hinge(
        self, assembly: Assembly, placed: Placed, element: int, end: int, material: HingeMaterial
    ) -> Component:
        law, span = self.hinges[end], self.span
        query = "section", "13"[end], "forceAndDeformation"
        return MemberHinge(
            **end_fields(assembly, placed, span, element, end),
            force=Probe(element, query, 1),
            deformation=Probe(element, query, 0, span.hinge_length),
            stiffness=law.stiffness,
            positive=law.positive,
            negative=law.negative,
            switch=hinge_switch(law, material, element, *query[:2]),
            law=law,
        )


def member_transform(assembly: Assembly, placed: Placed, span: Span) -> int:
    is_column = placed.kind == "column"
    if not any(span.offsets):
        return assembly.column_transform if is_column else assembly.beam_transform
    start, end = span.offsets
    offsets = (0.0, start, 0.0, -end) if is_column else (start, 0.0, -end, 0.0)
    kind = "PDelta" if is_column and assembly.p_delta else "Linear"
    return assembly.add("geomTransf", kind, "-jntOffset", *offsets)


def end_fields(
    assembly: Assembly, placed: Placed, span: Span, element: int, end: int
) -> dict[str, Any]:
    """What the component at a member's end takes from its place and its element's end forces."""
    near, far = (assembly.coordinates[placed.nodes[at]] for at in (end, 1 - end))
    arm = span.offsets[end] + span.inset
    drawn = max(0.12, arm / span.length + 0.04)
    along, across = (1, 0) if placed.kind == "column" else (0, 1)
    upward = -1.0 if placed.kind == "column" else 1.0  # the member's own y, on the global axis
    shear = 3 * end + across
    from_load = placed.line_load * span.between_hinges / 2
    return {
        "name": f"{placed.name}, {ENDS[placed.kind][end]}",
        "member": placed.name,
        "kind": placed.kind,
        "story": placed.story,
        "elastic_length": span.hinge_length,
        "points": (tuple(a + drawn * (b - a) for a, b in zip(near, far, strict=True)),),
        "by_statics": (
            Probe(element, ("force",), 3 * end + 2, 2.0 * end - 1),
            Probe(element, ("force",), shear, upward * arm),
        ),
        "watched": {
            "axial": Probe(element, ("force",), along),
            "shear": Probe(element, ("force",), shear, upward, from_load),
        },
    }


def _load_nodes(assembly: Assembly, placed: Placed, span: Span) -> None:
    """Give the nodes what a beam's load leaves them, if it is simply supported at its hinges."""
    load = placed.line_load
    for node, offset, sign in zip(placed.nodes, span.offsets, (-1, 1), strict=True):
        arm = offset + span.inset
        moment = load * arm * (span.between_hinges + arm) / 2
        assembly.weigh_down(node, load * (span.between_hinges / 2 + arm), sign * moment)
