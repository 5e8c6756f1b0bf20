"""The framing that is meant only for gravity, lumped into one column line beside the frame.

Each of its joints has a sagging tab on one side and a hogging tab on the other, as in the building.
Its load stays on the leaning column, which gives the same P-delta.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from osmodels.component import Demand, History, Probe
from osmodels.components.hinge import Hinge, Review
from osmodels.components.hinge_changes import HingeChanges
from osmodels.components.member import Member, Placed, Span
from osmodels.components.steel_hinges import column_hinge, compressive_strength
from osmodels.components.steel_limits import FORCE_CONTROLLED
from osmodels.description import Count, Description, Length, Names
from osmodels.errors import ModelError
from osmodels.sketch import Sketcher
from osmodels.structure import DEVICE
from osmodels.systems.moment_frame.layout import Layout
from osmodels.systems.moment_frame.sketching import add_column
from osmodels.systems.moment_frame.steel.sections import Section
from osmodels.systems.moment_frame.steel.shear_tab import ShearTabComponent, ShearTabs
from osmodels.systems.moment_frame.steel.slab import EFFECTIVE_STRENGTH, STIFFENING
from osmodels.units import kN

_CountOrZero = Annotated[int, Field(ge=0, le=1000, strict=True)]


class GravityFrame(Description):
    """The [gravity_frame] table. Counts are of this frame's share of the building.

    Attributes:
        columns: The gravity columns' section: one name, or one for each story.
        column_count: How many there are.
        axis: The axis about which they bend as this frame sways.
        beams: The section of the gravity beams that run parallel to this frame: one name, or one
            for each floor.
        beam_count: How many of those beams join columns at a floor, with a shear tab at each end.
        span: Their length in m. The default is the frame's mean bay.
        cross_columns: How many columns of the perpendicular moment frames sway with this one.
            They bend about their weak axis, and have this frame's own sections.
    """

    columns: Names
    column_count: Annotated[Count, Field(le=1000)]
    axis: Literal["strong", "weak"] = "weak"
    beams: Names
    beam_count: _CountOrZero
    span: Length | None = None
    cross_columns: _CountOrZero = 0


@dataclass(frozen=True)
class GravityStory:
    column: Member
    tabs: ShearTabs | None


@dataclass(frozen=True)
class _LumpedReview(Review):
    """Judges one gravity column, whose `load` is constant since the leaning column bears it."""

    load: float
    compressive_strength: float
    lumped_moment: float  # that of all the columns, when this one's is Z·fy

    def force_ratios(self, history: History) -> np.ndarray | None:
        if (share := self.load / self.compressive_strength) <= FORCE_CONTROLLED:
            return None
        return share + np.abs(history.force) / self.lumped_moment

    def demands(self, history: History) -> tuple[Demand, ...]:
        return (Demand("axial", self.load, self.compressive_strength),)


Group = Sequence[tuple[float, Section]]  # how many columns have each section


def lumped_column(ends: tuple[Group, Group], height: float, load: float) -> Member:
    """One member for all the columns at its bottom and at its top. They share `load` by area."""
    bottom, top = (_lumped_hinge(group, height, load) for group in ends)
    rigidity = sum(count * section.axial_rigidity for count, section in ends[0])
    return Member(span=Span(height), hinges=(bottom, top), axial_rigidity=rigidity)


def _lumped_hinge(group: Group, height: float, load: float) -> Hinge:
    """The first section's law, with the strength and the stiffness of all."""
    stress = load / sum(count * section.profile.area for count, section in group)
    section = group[0][1]
    own_load = stress * section.profile.area
    buckling = compressive_strength(section.profile, section.steel, height)
    if own_load >= buckling:
        raise ModelError(
            f"fails under gravity: each carries {own_load / kN:.0f} kN of the leaning load and can "
            f"take {buckling / kN:.0f} kN; use a larger section, or raise column_count"
        )
    hinges = [
        (count, s.changed(column_hinge(
            s.profile, s.steel, height, stress * s.profile.area, hardening=s.hardening
        )))
        for count, s in group
    ]  # fmt: skip
    first = hinges[0][1]
    strength = sum(count * hinge.positive.yield_force for count, hinge in hinges)
    stiffness = sum(count * hinge.stiffness for count, hinge in hinges)
    whole = HingeChanges.model_construct(
        yield_moment=(strength, strength), stiffness_factor=stiffness / first.stiffness
    )
    plastic_moment = section.profile.plastic_modulus * section.steel.fy
    review = _LumpedReview(
        own_load, buckling, strength * plastic_moment / first.positive.yield_force
    )
    return replace(whole.apply(first), review=review, own_limits=first.own_limits)


def shear_tabs(beam: Section, count: int, span: float, with_slab: bool) -> ShearTabs:
    profile, steel = beam.profile, beam.steel
    rigidity = steel.E * profile.inertia * (STIFFENING if with_slab else 1.0)
    return ShearTabs(
        strength=count * EFFECTIVE_STRENGTH * profile.plastic_modulus * steel.fy,
        beam_stiffness=count * 6 * rigidity / span,
        beam_depth=profile.depth,
        with_slab=with_slab,
    )


def add_gravity_frame(
    layout: Layout, stories: Sequence[GravityStory], x: float, reach: float
) -> None:
    """`reach` is how far its beams are drawn to each side of `x`."""
    assembly = layout.assembly
    below = assembly.node(x, 0.0, (1, 1, 0))
    layout.supports.append(below)
    for number, (story, edge) in enumerate(zip(stories, layout.right_edge, strict=True), start=1):
        above = assembly.node(x, assembly.coordinates[edge][1])
        assembly.roles[assembly.link(edge, above, layout.floor_rigidity)] = DEVICE
        name = f"story {number} gravity columns"
        placed = Placed(nodes=(below, above), kind="column", name=name, story=number)
        hinges = story.column.add(assembly, placed)
        assembly.roles[hinges[0].force.element] = "Gravity framing"
        layout.components += hinges
        layout.caveats += [f"gravity columns: {caveat}" for caveat in story.column.caveats]
        if story.tabs:
            _add_tabs(layout, story.tabs, above, number, reach)
        below = above


def sketch_gravity_frame(sketcher: Sketcher, stories: Sequence[GravityStory]) -> None:
    sketcher.free(("turn", 0, "gravity"))
    for number, story in enumerate(stories, start=1):
        sketcher.free(turn := ("turn", number, "gravity"))
        add_column(sketcher, story.column, number, "gravity", 0.0, p_delta=False)
        if story.tabs:
            for sign in (1, -1):
                sketcher.add([story.tabs.spring()], [{turn: sign}])


def _add_tabs(layout: Layout, tabs: ShearTabs, node: int, story: int, reach: float) -> None:
    assembly = layout.assembly
    x, y = assembly.coordinates[node]
    level, material = assembly.node(x, y, (1, 1, 1)), tabs.material(assembly)
    # A joint that turns counterclockwise sags the beam on its left, and hogs that on its right.
    for side, nodes, arm in (("left", (level, node), -reach), ("right", (node, level), reach)):
        element = assembly.element("zeroLength", *nodes, "-mat", material, "-dir", 3)
        layout.undamped.add(element)  # its falling branch would give negative damping
        member = f"floor {story} shear tabs"
        part = ShearTabComponent(
            name=f"{member}, {side}",
            member=member,
            kind="shear tab",
            story=story,
            points=((x + arm / 2, y),),
            outline=((x, y), (x + arm, y)),
            force=Probe(element, ("force",), 5),
            deformation=Probe(element, ("deformation",)),
            stiffness=tabs.stiffness,
            positive=tabs.capacity(0),
            negative=tabs.capacity(1),
        )
        layout.components.append(part)
