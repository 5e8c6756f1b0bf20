"""Steel moment frames."""

import math
from collections.abc import Iterator
from dataclasses import replace
from statistics import fmean, harmonic_mean
from typing import Annotated, Any, Literal, Self

from pydantic import field_validator, model_validator

from osmodels import units
from osmodels.components.joint import Panel
from osmodels.components.member import Member
from osmodels.components.steel_hinges import beam_hinge, column_hinge, cut_distance
from osmodels.components.steel_sections import FlangeCut, Steel
from osmodels.description import OneOrEach, Ratio, Stories, quantity
from osmodels.errors import ModelError, naming
from osmodels.sketch import Sketcher
from osmodels.systems.moment_frame.frame import MomentFrame
from osmodels.systems.moment_frame.layout import Layout
from osmodels.systems.moment_frame.places import (
    BeamPlace,
    ColumnPlace,
    FrameStory,
    JointPlace,
    each,
)
from osmodels.systems.moment_frame.steel import gravity_frame as gravity
from osmodels.systems.moment_frame.steel.fibers import fiber_column
from osmodels.systems.moment_frame.steel.gravity_frame import GravityFrame, GravityStory
from osmodels.systems.moment_frame.steel.panel_zone import panel_zone
from osmodels.systems.moment_frame.steel.sections import (
    FrameSection,
    Section,
    find_section,
    table_for,
)
from osmodels.systems.moment_frame.steel.slab import Slab, composite

Doubler = Annotated[float, quantity(units.SIZE, zero=True, within=(5e-4, 0.25))]
# Of a member's flexibility. The usual spring is ten times as stiff as the element beside it
# (Ibarra and Krawinkler 2005).
_SOFTENED = {"member": 1.0, "spring": 1 / 11}


class SteelStory(FrameStory):
    """A story of a steel frame, and the floor above it.

    Attributes:
        flange_cut: A reduced beam section's cut on each side, over the flange width.
        doublers: The thickness in m that plates add to the panel zones at the floor above: one
            value, or one for each column line.
    """

    flange_cut: FlangeCut = 0.0
    doublers: OneOrEach[Doubler] = 0.0

    @field_validator("doublers", mode="before")
    @classmethod
    def _add_to_the_web(cls, given: Any) -> Any:
        values = given if isinstance(given, list | tuple) else [given]
        if any(str(value).lstrip().startswith("-") for value in values):
            raise ValueError(
                "a panel zone cannot be thinner than its column's web; give the thickness that "
                "the plates add, which is zero or positive"
            )
        return given


class SteelMomentFrame(MomentFrame):
    """A steel moment frame, whose hinges and panel zones come from its sections.

    Attributes:
        damping: The viscous damping ratio at modes 1 and 3.
        hysteresis: "imk", which deteriorates, or "bilinear".
        unloading_loss: What loses unloading stiffness with cycling: the whole "member", or only
            the stiff "spring" that stands for its hinge in most published models.
        shear_deformation: Whether members deform in shear. They never do on centerlines.
        steel: The expected `fy` and the `E` of every section that does not give its own, in Pa.
        sections: The user's own sections by name. Other names come from the catalog.
        slab: A composite slab on every beam.
        gravity_frame: The gravity columns, beams and shear tabs that sway with the frame.
        stories: From the ground up.
    """

    system: Literal["steel-moment-frame"] = "steel-moment-frame"
    damping: Ratio = 0.02
    hysteresis: Literal["imk", "bilinear"] = "imk"
    unloading_loss: Literal["member", "spring"] = "member"
    shear_deformation: bool = True
    steel: Steel
    slab: Slab | None = None
    gravity_frame: GravityFrame | None = None
    sections: dict[str, FrameSection] = {}
    stories: Stories[SteelStory]

    @model_validator(mode="after")
    def _parts_fit(self) -> Self:
        for number in range(1, len(self.stories) + 1):
            self._doublers(number)
        for name in self.sections:
            self._section(name)
        self._gravity_stories()
        return self

    def unusual_values(self, prefix: str = "") -> list[str]:
        found = super().unusual_values(prefix)
        used = self._frame_tables()
        if gravity_frame := self.gravity_frame:
            names = (*gravity_frame.columns, *gravity_frame.beams)
            used |= {table_for(name, self.sections) for name in names}
        for name, table in self.sections.items():
            found += table.unusual_values(f"{prefix}sections.{name}.")
            if not table._given and name not in used:
                found.append(f"{prefix}sections.{name} changes no member; no story names it")
        return found

    def _frame_tables(self) -> set[str | None]:
        """The names of the tables that the frame's own members use."""
        lists = [(*s.columns, *(s.upper_columns or ()), *s.beams) for s in self.stories]
        return {table_for(name, self.sections) for names in lists for name in names}

    def _section(self, name: str) -> Section:
        section = find_section(name, self.sections, self.steel, self.hysteresis, self._hardening)
        return replace(section, unloading_share=_SOFTENED[self.unloading_loss])

    def _depth(self, section: str) -> float:
        profile = self._section(section).profile
        if self._sized and not profile.shape:
            raise ModelError(
                f'joints = "{self.joints}" needs the section\'s depth; give it a "shape" with '
                'dimensions, or set joints = "centerline"'
            )
        return profile.depth_in_plane

    @property
    def _sized(self) -> bool:
        return self.joints != "centerline"

    @property
    def _sheared(self) -> bool:
        return self._sized and self.shear_deformation

    def _doublers(self, story: int) -> tuple[float, ...]:
        given, key = self.stories[story - 1].doublers, f"story {story}, doublers"
        return each(given, len(self.bays) + 1, key, "column line")

    def _beam(self, place: BeamPlace) -> Member:
        section, cut = self._section(place.section), self.stories[place.story - 1].flange_cut
        profile, steel = section.profile, section.steel
        at_cut = bool(cut) and self._sized and not place.pinned
        hinge = beam_hinge(
            profile, steel, place.span.clear,
            flange_cut=cut, hardening=section.hardening, at_cut=at_cut,
        )  # fmt: skip
        if self.slab:
            hinge = composite(hinge, profile.reduced_modulus(cut) * steel.fy, profile.depth)
        return Member(
            span=replace(place.span, inset=cut_distance(profile)) if at_cut else place.span,
            hinges=(section.changed(hinge),) * 2,
            axial_rigidity=section.axial_rigidity,
            shear_rigidity=section.shear_rigidity if self._sheared else math.inf,
        )

    def _column(self, place: ColumnPlace) -> Member:
        halves, length = [self._section(name) for name in place.sections], place.span.clear
        bottom, top = (
            s.changed(column_hinge(s.profile, s.steel, length, place.load, hardening=s.hardening))
            for s in halves
        )
        shear = [half.shear_rigidity for half in halves]
        return Member(
            span=place.span,
            hinges=(bottom, top),
            axial_rigidity=harmonic_mean([half.axial_rigidity for half in halves]),
            shear_rigidity=harmonic_mean(shear) if self._sheared else math.inf,
        )

    def _fiber_column(self, place: ColumnPlace, hinged: Member) -> Member:
        return fiber_column(hinged, [self._section(name) for name in place.sections], place.load)

    def _panel(self, place: JointPlace) -> Panel:
        column = self._section(place.below.sections[1])
        # Between two beams, one always sags, and the slab then bears on the column.
        height = place.height + (self.slab.lever if self.slab and len(place.beams) == 2 else 0.0)
        doubler = self._doublers(place.story)[place.line - 1]
        return panel_zone(column.profile, column.steel, doubler, height, place.below.load)

    def _add_beside(self, layout: Layout, x: float) -> None:
        if stories := self._gravity_stories():
            gravity.add_gravity_frame(layout, stories, x, min(self.bays) / 4)

    def _sketch_beside(self, sketcher: Sketcher) -> None:
        if stories := self._gravity_stories():
            gravity.sketch_gravity_frame(sketcher, stories)

    def _gravity_stories(self) -> list[GravityStory]:
        if not (table := self.gravity_frame):
            return []
        places, count, stories = self._places(), len(self.stories), []
        columns: tuple[str, ...] = each(table.columns, count, "gravity_frame.columns", "story")
        beams: tuple[str, ...] = each(table.beams, count, "gravity_frame.beams", "story")
        for at, story in enumerate(self.stories):
            load = sum(places.on_leaning_column(above + 1) for above in range(at, count))
            with naming(f"gravity_frame.columns ({columns[at]}) in story {at + 1}"):
                bottom, top = (
                    list(self._gravity_columns(table, columns[at], places.columns[at], end))
                    for end in (0, 1)
                )
                column = gravity.lumped_column((bottom, top), story.height, load)
            with naming(f"gravity_frame.beams ({beams[at]})"):
                beam, span = self._section(beams[at]), table.span or fmean(self.bays)
            tabs = gravity.shear_tabs(beam, table.beam_count, span, with_slab=bool(self.slab))
            stories.append(GravityStory(column, tabs if table.beam_count else None))
        return stories

    def _gravity_columns(
        self, table: GravityFrame, name: str, own: list[ColumnPlace], end: int
    ) -> Iterator[tuple[float, Section]]:
        yield table.column_count, self._bent_about(name, table.axis)
        for place in own if table.cross_columns else ():
            section = self._bent_about(place.sections[end], "weak")
            yield table.cross_columns / len(own), replace(section, changes=None)

    def _bent_about(self, name: str, axis: str) -> Section:
        """A section that is already weak-axis, or that has no shape, stays as it is."""
        section, key = self._section(name), table_for(name, self.sections)
        is_turned = key is not None and self.sections[key].axis == "weak"
        if axis == "strong" or not section.profile.shape or is_turned:
            return section
        # The hinge values of a member of the frame are for its own axis of bending.
        changes = None if key in self._frame_tables() else section.changes
        return replace(section, profile=section.profile.turned(), changes=changes)

    def _assumptions(self) -> tuple[str, ...]:
        return (
            *self._hinge_assumptions(),
            *self._joint_assumptions(),
            "Beams act with the slab, by the mean factors of Elkady and Lignos (2014)."
            if self.slab
            else "The slab adds no strength or stiffness; add [slab] if it is composite.",
            "Gravity columns and shear tabs (Elkady and Lignos 2015) are lumped into one column "
            "line on a pinned base."
            if self.gravity_frame
            else "Gravity framing resists no sway; [gravity_frame] adds it.",
            "fy is taken as the expected yield strength, and beams as laterally braced.",
        )

    def _hinge_assumptions(self) -> Iterator[str]:
        if self.hysteresis == "bilinear":
            yield (
                f"Hinges are bilinear with {self._hardening:.1%} hardening, yield at Z·fy reduced "
                "for axial load, and do not deteriorate before their ultimate rotation."
            )
        else:
            yield (
                "Hinges are IMK with cyclic deterioration, from the regressions of Lignos and "
                "Krawinkler (2010, 2011) and Lignos et al. (2019). A wide flange bent about its "
                "weak axis is bilinear."
            )
            if self.unloading_loss == "spring":
                yield "Cycling lowers the unloading stiffness as in a model with stiff springs."
        if own := [name for name, table in self.sections.items() if table.hinge]:
            yield f"The file's own values replace parts of the hinges of {', '.join(own)}."

    def _joint_assumptions(self) -> Iterator[str]:
        if self._sized:
            yield f"Members {'also' if self._sheared else 'do not'} deform in shear."
        if self._sized and any(story.flange_cut for story in self.stories):
            yield "A reduced beam's hinge is at its cut. The cut does not lower its stiffness."
        if self.joints == "flexible":
            yield "Panel zones follow Krawinkler (1978), and do not lose strength."
            return
        if self.joints == "rigid":
            yield (
                "Rigid joints cannot show a weak panel zone, and they make the periods too short. "
                'Set joints = "flexible".'
            )
        else:
            loss = self._centerline_loss()  # zero where the sections have no depths
            amount = f" by about {loss:.0%}" if loss else ""
            yield (
                "Centerlines put the beams' hinges at the columns' axes, which understates the "
                f"strength of these beams in sway{amount}. They "
                'cannot show a weak panel zone. Set joints = "flexible".'
            )
        if any(any(self._doublers(at + 1)) for at in range(len(self.stories))):
            yield 'The doublers have no effect unless joints = "flexible".'

    def _centerline_loss(self) -> float:
        """The mean share of a bay that lies outside its beam's true hinges."""
        places, shares = self._places(), []
        for story, beams, columns in zip(self.stories, places.beams, places.columns, strict=True):
            depths = [self._depth(column.sections[1]) for column in columns]
            for beam in (beam for beam in beams if not beam.pinned):
                cuts = (
                    2 * cut_distance(self._section(beam.section).profile) * bool(story.flange_cut)
                )
                shares.append(
                    (fmean(depths[beam.bay - 1 : beam.bay + 1]) + cuts) / beam.span.length
                )
        return fmean(shares or [0.0])
