"""The description that RC and steel moment frames share. Each material supplies its members."""

from collections.abc import Iterator
from typing import Literal, Self

from pydantic import model_validator

from osmodels.assembly import Assembly
from osmodels.components.joint import Panel
from osmodels.components.member import LARGEST_INSET, Member
from osmodels.description import Bays, Count, Ratio, Stories, require_few_panels
from osmodels.errors import ModelError, naming
from osmodels.model import Model
from osmodels.sketch import Sketch, Sketcher
from osmodels.structure import Damping, Dynamics, Structure
from osmodels.systems.moment_frame.layout import Layout, Level
from osmodels.systems.moment_frame.places import (
    BeamPlace,
    ColumnPlace,
    FrameStory,
    JointPlace,
    Places,
)
from osmodels.systems.moment_frame.sketching import add_leaning, sketch_frame
from osmodels.units import kN

_MOST_JOINTS_SKETCHED = 300  # a sketch grows with the square of their number
_JOINTS = {
    "centerline": "Members run on centerlines, and joints have no size or deformation.",
    "rigid": "Joints are rigid, and members run between their faces.",
    "flexible": "Joints deform in shear, and members run between their faces.",
}
_COLUMNS = {
    "hinge": "Column hinges take their strength from the tributary gravity load, and do not follow "
    "the changes in axial force during an earthquake.",
    "fiber": "Columns have fiber sections at their ends, whose strength follows the axial force. "
    "They have their hinges' stiffness, and soften as those do under the tributary gravity load. "
    "A column that can no longer carry its load is a collapse. Buckling of a whole column is not "
    "modeled.",
}


class MomentFrame(Model):
    """Members with a hinge at each end, their joints, and a leaning column.

    Attributes:
        bays: The bay widths from left to right, in m.
        stories: From the ground up, each with its height, weight, sections and loads.
        pinned_bays: The bays whose beams are pinned at both ends, counted from 1.
        base: "fixed" or "pinned".
        joints: "centerline", "rigid" or "flexible".
        column_model: "hinge", or "fiber" for columns whose strength follows their axial force.
        p_delta: Whether the weight acts on the swayed frame.
        hysteresis: The hinges' cyclic rule.
        hardening: For bilinear hinges, the stiffness after yield over the elastic stiffness.
    """

    bays: Bays
    stories: Stories[FrameStory]
    pinned_bays: tuple[Count, ...] = ()
    base: Literal["fixed", "pinned"] = "fixed"
    joints: Literal["centerline", "rigid", "flexible"] = "centerline"
    column_model: Literal["hinge", "fiber"] = "hinge"
    p_delta: bool = True
    hysteresis: str
    hardening: Ratio | None = None

    def _depth(self, section: str) -> float:
        """In the plane of the frame."""
        raise NotImplementedError

    def _beam(self, place: BeamPlace) -> Member:
        raise NotImplementedError

    def _column(self, place: ColumnPlace) -> Member:
        raise NotImplementedError

    def _fiber_column(self, place: ColumnPlace, hinged: Member) -> Member:
        raise NotImplementedError

    def _panel(self, place: JointPlace) -> Panel:
        raise NotImplementedError

    def _assumptions(self) -> tuple[str, ...]:
        raise NotImplementedError

    def _add_beside(self, layout: Layout, x: float) -> None:
        """Build what else resists sway, to the right of `x`, and add its parts to `layout`."""

    def _sketch_beside(self, sketcher: Sketcher) -> None:
        """The same for the frame's sketch."""

    @property
    def _hardening(self) -> float:
        return 0.02 if self.hardening is None else self.hardening

    @model_validator(mode="after")
    def _stands(self) -> Self:
        if self.hardening is not None and self.hysteresis != "bilinear":
            raise ValueError('hardening: applies only to hysteresis = "bilinear"; remove one')
        if any(bay > len(self.bays) for bay in self.pinned_bays):
            raise ValueError(f"pinned_bays: the bays are counted from 1 to {len(self.bays)}")
        if self.base == "pinned" and len(set(self.pinned_bays)) == len(self.bays):
            raise ValueError("pinned_bays: with a pinned base, at least one bay must be rigid")
        require_few_panels(len(self.bays), len(self.stories))
        places = self._places()
        for number, story in enumerate(self.stories, start=1):
            # A little over is rounding, or live load that is not part of the seismic weight.
            if (on_beams := places.on_beams(number)) > 2 * story.floor_weight:
                raise ValueError(
                    f"story {number}, beam_load: {on_beams / kN:.0f} kN in all is far more than "
                    f"the floor's weight, {story.floor_weight / kN:.0f} kN, which includes it; "
                    "lower beam_load or raise the weight"
                )
        self._levels(places)
        return self

    def _places(self) -> Places:
        sized = self.joints != "centerline"
        pinned_base = self.base == "pinned"
        return Places(self.bays, self.stories, self.pinned_bays, self._depth, sized, pinned_base)

    def _levels(self, places: Places) -> list[Level]:
        return [
            Level(
                number=at + 1,
                mass=story.floor_mass,
                column_loads=places.column_loads[at],
                columns=tuple((place, self._named_column(place)) for place in places.columns[at]),
                beams=tuple((place, self._standing_beam(place)) for place in places.beams[at]),
                joints=tuple(self._joints(places, at + 1)),
            )
            for at, story in enumerate(self.stories)
        ]

    def _named_column(self, place: ColumnPlace) -> Member:
        with naming(f"story {place.story}, columns ({_label(place)})"):
            column = self._column(place)
            return self._fiber_column(place, column) if self.column_model == "fiber" else column

    def _standing_beam(self, place: BeamPlace) -> Member:
        with naming(f"story {place.story}, beams ({place.section})"):
            beam = self._beam(place)
            if beam.span.inset > LARGEST_INSET * beam.span.clear:
                raise ModelError(
                    f"its hinges lie {beam.span.inset:.2f} m from the columns, which is over a "
                    "fifth of its clear span; use a longer bay, a shallower beam or no cut"
                )
            # The span is elastic in the model, so the analysis cannot find this mechanism.
            strength = min(hinge.positive.yield_force for hinge in beam.hinges)
            if not place.pinned:
                strength += sum(hinge.negative.yield_force for hinge in beam.hinges) / 2
            if (demand := place.load * beam.span.between_hinges**2 / 8) >= strength:
                raise ModelError(
                    f"fails under gravity: wL²/8 is {demand / kN:.0f} kN·m and it can take "
                    f"{strength / kN:.0f} kN·m; use a larger section or less beam_load"
                )
            return beam

    def _joints(self, places: Places, story: int) -> Iterator[tuple[JointPlace, Panel | None]]:
        for line in range(1, len(self.bays) + 2):
            if place := places.joint(story, line):
                with naming(f"story {story}, joint {line}"):
                    panel = self._panel(place) if self.joints == "flexible" else None
                yield place, panel

    def build(self) -> Structure:
        assembly, places = Assembly(self.p_delta), self._places()
        levels = self._levels(places)
        layout = Layout(assembly, self.bays, levels, self.base == "fixed")
        leaning = [places.on_leaning_column(level.number) for level in levels]
        gap = min(self.bays) / 2
        x = layout.lines[-1] + gap
        assembly.leaning_column(layout.right_edge, leaning, x, layout.floor_rigidity)
        self._add_beside(layout, x + gap)
        caveats = [caveat for level in levels for caveat in _member_caveats(level)]
        return Structure(
            floors=tuple(layout.floors),
            supports=tuple(layout.supports),
            components=tuple(layout.components),
            damping=Damping(self.damping, tuple(sorted({*assembly.elements} - layout.undamped))),
            # A user's subclass may go on to add elements with mass.
            dynamics=Dynamics(nodal_masses=type(self).__module__.startswith("osmodels.")),
            roles=assembly.roles,
            assumptions=(*self._layout_assumptions(), *self._assumptions()),
            caveats=tuple(dict.fromkeys([*caveats, *layout.caveats, *self._load_caveats(places)])),
        )

    def _sketch(self) -> Sketch | None:
        if len(self.stories) * (len(self.bays) + 1) > _MOST_JOINTS_SKETCHED:
            return None
        places = self._places()
        levels = self._levels(places)
        sketcher = sketch_frame(levels, self.base == "fixed", self.p_delta)
        if self.p_delta:
            leaning = [places.on_leaning_column(level.number) for level in levels]
            add_leaning(sketcher, leaning, [story.height for story in self.stories])
        self._sketch_beside(sketcher)
        return sketcher.condensed()

    def _load_caveats(self, places: Places) -> Iterator[str]:
        for number, story in enumerate(self.stories, start=1):
            if places.on_beams(number) > 1.25 * story.floor_weight:
                yield "beam_load is well over the floor's weight, which alone gives the mass"
        weight = sum(story.floor_weight for story in self.stories)
        numbers = range(1, len(self.stories) + 1)
        gravity = sum(places.on_frame(n) + places.on_leaning_column(n) for n in numbers)
        if not 0.5 * weight <= gravity <= 2 * weight:
            yield (
                f"the gravity loads are {gravity / weight:.2g} times the floors' weight, which "
                "alone gives the mass; check column_loads and leaning_load"
            )

    def _layout_assumptions(self) -> tuple[str, ...]:
        return (
            f"A plane frame with a {self.base} base and rigid floors. {_JOINTS[self.joints]} "
            "Members yield only at their ends.",
            _COLUMNS[self.column_model],
            "P-delta is included. Gravity load that is not on the frame bears on a leaning column."
            if self.p_delta
            else "P-delta is switched off, so collapse capacity is overestimated.",
        )


def _label(column: ColumnPlace) -> str:
    return " to ".join(dict.fromkeys(column.sections))


def _member_caveats(level: Level) -> Iterator[str]:
    for column_place, column in level.columns:
        yield from (f"column {_label(column_place)}: {caveat}" for caveat in column.caveats)
    for place, beam in level.beams:
        if place.pinned:
            continue
        yield from (f"beam {place.section}: {caveat}" for caveat in beam.caveats)
        # Past 1 the sagging hinge belongs within the span; by 2 that costs a sixth.
        ends = min(
            sagging.positive.yield_force + hogging.negative.yield_force
            for sagging, hogging in (beam.hinges, beam.hinges[::-1])
        )
        if place.load * beam.span.between_hinges**2 / 2 > 1.5 * ends:
            yield (
                f"beam {place.section}: under its load it would hinge within the span, which is "
                "not modeled, so its strength in sway is overstated"
            )
    for joint, panel in level.joints:
        where = f"joint of column {joint.below.sections[1]}"
        yield from (f"{where}: {caveat}" for caveat in (panel.caveats if panel else ()))
