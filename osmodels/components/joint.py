"""A joint that deforms in shear, as the scissors of Charney and Marshall (2006).

The columns meet at one node and the beams at another. The two move together, and a spring resists
their turning apart.
"""

from dataclasses import dataclass
from typing import Any

from osmodels.assembly import Assembly
from osmodels.component import Capacity, Component, Probe
from osmodels.engine import ops
from osmodels.sketch import Spring


@dataclass(frozen=True, kw_only=True)
class Panel:
    """A joint's own law: its shear times its height, against its shear strain."""

    stiffness: float
    positive: Capacity
    negative: Capacity
    caveats: tuple[str, ...] = ()

    def material(self, assembly: Assembly, factor: float) -> int:
        """The spring: this law with its moments over `factor`, and its rotations times `factor`."""
        raise NotImplementedError

    def springs(self) -> list[Spring]:
        """In series, they follow this law closely enough for a `Sketch`."""
        raise NotImplementedError

    def component(self, **fields: Any) -> Component:
        return Component(**fields)


def add_panel(
    assembly: Assembly, column_node: int, panel: Panel, factor: float,
    *, name: str, story: int, size: tuple[float, float],
) -> tuple[int, Component]:  # fmt: skip
    """Return the beams' node, and the panel. `factor` is 1 - width/bay - height/story."""
    point = assembly.coordinates[column_node]
    beam_node = assembly.node(*point)
    ops.equalDOF(column_node, beam_node, 1, 2)
    spring = "-mat", panel.material(assembly, factor), "-dir", 3, "-doRayleigh", 1
    element = assembly.element("zeroLength", column_node, beam_node, *spring)
    return beam_node, panel.component(
        name=name,
        member=name,
        kind="joint",
        story=story,
        points=(point,),
        outline=tuple(
            (point[0] + right * size[0] / 2, point[1] + up * size[1] / 2)
            for right, up in ((-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1))
        ),
        force=Probe(element, ("force",), 5, factor),
        deformation=Probe(element, ("deformation",), 0, 1 / factor),
        stiffness=panel.stiffness,
        positive=panel.positive,
        negative=panel.negative,
    )


def add_joint_p_delta(assembly: Assembly, node: int, load_times_height: float) -> int:
    """OpenSees takes P-delta over a column's clear length. This adds that of the joint's height.

    The spring is returned. It is too slight to be worth the cost of damping.
    """
    ground = assembly.node(*assembly.coordinates[node], fixed=(1, 1, 1))
    material = assembly.material("Elastic", -load_times_height)
    return assembly.element("zeroLength", ground, node, "-mat", material, "-dir", 3)
