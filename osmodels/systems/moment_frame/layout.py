"""Sending a moment frame's members, joints and loads to OpenSees."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import accumulate

from osmodels.assembly import Assembly
from osmodels.component import Component
from osmodels.components.joint import Panel, add_joint_p_delta, add_panel
from osmodels.components.member import Member, Placed
from osmodels.structure import Floor
from osmodels.systems.moment_frame.places import BeamPlace, ColumnPlace, JointPlace

_RIGID = 1000  # times a beam's own axial stiffness, to make the floor rigid in plane


@dataclass(frozen=True, kw_only=True)
class Level:
    """A story and the floor above it, ready to build. Joints with no size are left out."""

    number: int
    mass: float
    column_loads: tuple[float, ...]
    columns: tuple[tuple[ColumnPlace, Member], ...]
    beams: tuple[tuple[BeamPlace, Member], ...]
    joints: tuple[tuple[JointPlace, Panel | None], ...]


class Layout:
    """The frame as built. `nodes` are the columns', by level from the ground and by line."""

    def __init__(
        self, assembly: Assembly, bays: Iterable[float], levels: Iterable[Level], fixed_base: bool
    ) -> None:
        self.assembly = assembly
        self.lines = list(accumulate(bays, initial=0.0))
        self.nodes = [[assembly.node(x, 0.0, (1, 1, int(fixed_base))) for x in self.lines]]
        self.supports = list(self.nodes[0])
        self.floors: list[Floor] = []
        self.components: list[Component] = []
        self.caveats: list[str] = []  # of what is built beside the frame
        self.undamped: set[int] = set()  # elements with no damping on their stiffness
        self.floor_rigidity = 0.0  # EA for a link that is part of a rigid floor
        for level in levels:
            self._add(level)

    @property
    def right_edge(self) -> list[int]:
        """The last column line's node at each floor."""
        return [row[-1] for row in self.nodes[1:]]

    def _add(self, level: Level) -> None:
        assembly, below = self.assembly, self.nodes[-1]
        y = assembly.coordinates[below[0]][1] + level.columns[0][0].span.length
        above = [assembly.node(x, y) for x in self.lines]
        self.nodes.append(above)
        self.floors.append(assembly.floor(above[0], level.mass))
        for at, (place, column) in enumerate(level.columns):
            name = f"story {level.number} column {place.line}"
            placed = Placed(
                nodes=(below[at], above[at]), kind="column", name=name, story=level.number
            )
            self.components += column.add(assembly, placed)
            assembly.weigh_down(above[at], level.column_loads[at])
        beam_nodes = list(above)
        for joint, panel in level.joints:
            beam_nodes[joint.line - 1] = self._add_joint(joint, panel, above[joint.line - 1])
        for beam_place, beam in level.beams:
            self._add_beam(beam_place, beam, above if beam_place.pinned else beam_nodes)

    def _add_joint(self, joint: JointPlace, panel: Panel | None, node: int) -> int:
        loads = joint.below.load + (joint.above.load if joint.above else 0.0)
        if self.assembly.p_delta and loads * joint.height:
            self.undamped.add(add_joint_p_delta(self.assembly, node, loads * joint.height / 2))
        if panel is None:
            return node
        name = f"floor {joint.story} joint {joint.line}"
        node, part = add_panel(
            self.assembly, node, panel, joint.factor,
            name=name, story=joint.story, size=(joint.width, joint.height),
        )  # fmt: skip
        self.components.append(part)
        return node

    def _add_beam(self, place: BeamPlace, beam: Member, nodes: list[int]) -> None:
        ends, rigidity = (nodes[place.bay - 1], nodes[place.bay]), _RIGID * beam.axial_rigidity
        self.floor_rigidity = max(self.floor_rigidity, rigidity)
        if place.pinned:
            self.assembly.link(*ends, rigidity)
            for node in ends:
                self.assembly.weigh_down(node, place.load * place.span.length / 2)
            return
        name = f"floor {place.story} beam {place.bay}"
        placed = Placed(nodes=ends, kind="beam", name=name, story=place.story, line_load=place.load)
        self.components += replace(beam, axial_rigidity=rigidity).add(self.assembly, placed)
