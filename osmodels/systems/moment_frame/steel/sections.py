"""A steel frame's [sections.NAME] table, and the material and hinge that it gives a member."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

from osmodels.components.hinge import Hinge
from osmodels.components.hinge_changes import HingeChanges
from osmodels.components.steel_sections import (
    Profile,
    Steel,
    SteelSection,
    find_profile,
    same_name,
)
from osmodels.description import SteelStrength, require_choice
from osmodels.errors import ModelError, naming

RULES = ("imk", "bilinear")
_LIKELY = 3.0  # a yield moment further than this factor from the section's is probably a slip


class FrameSection(SteelSection):
    """A [sections.NAME] table. One with no sizes is the catalog's section of that NAME.

    Attributes:
        axis: The axis about which the section bends in the frame's plane.
        fy: Its own expected yield strength, in Pa.
        hinge: Values that replace parts of its hinges' law.
    """

    axis: Literal["strong", "weak"] = "strong"
    fy: SteelStrength | None = None
    hinge: HingeChanges | None = None

    usual = {"fy": Steel.usual["fy"]}

    def _require_one_form(self) -> None:
        if self.hinge and self.hinge.hysteresis is not None:
            require_choice("hinge.hysteresis", self.hinge.hysteresis, RULES)
        if self._given:
            super()._require_one_form()


@dataclass(frozen=True)
class Section:
    """A section as the frame uses it. `hardening` is None for an IMK hinge."""

    profile: Profile
    steel: Steel
    hardening: float | None
    changes: HingeChanges | None = None
    unloading_share: float = 1.0  # see `Hinge`

    @property
    def axial_rigidity(self) -> float:
        return self.steel.E * self.profile.area

    @property
    def shear_rigidity(self) -> float:
        return self.steel.shear_modulus * self.profile.shear_area

    def changed(self, hinge: Hinge) -> Hinge:
        hinge = replace(hinge, unloading_share=self.unloading_share)
        if not self.changes:
            return hinge
        changed = self.changes.apply(hinge)
        sides = (changed.positive, hinge.positive), (changed.negative, hinge.negative)
        ratios = [new.yield_force / old.yield_force for new, old in sides]
        slips = [
            f"hinge.yield_moment is {ratio:.2g} times what the section gives; check its unit"
            for ratio in ratios
            if not 1 / _LIKELY <= ratio <= _LIKELY
        ]
        return replace(changed, caveats=(*changed.caveats, *slips[:1]))


def table_for(name: str, own: Mapping[str, FrameSection]) -> str | None:
    """The table that a member's name means. One with no sizes takes the catalog's spellings."""
    if name in own:
        return name
    return next((key for key in own if same_name(key, name) and not own[key]._given), None)


def find_section(
    name: str, own: Mapping[str, FrameSection], steel: Steel, rule: str, hardening: float
) -> Section:
    """`steel`, `rule` and `hardening` are the frame's, for what the section does not say."""
    if (key := table_for(name, own)) is None:
        return Section(find_profile(name, own), steel, hardening if rule == "bilinear" else None)
    table = own[key]
    with naming(f'sections.{name} has no sizes and no "catalog"'):
        profile = table.profile() if table._given else find_profile(name)
    if table.axis == "weak":
        if not profile.shape:
            raise ModelError(
                'axis = "weak" needs a shape; give the inertia and plastic_modulus about the axis '
                "of bending instead"
            )
        profile = profile.turned()
    rule = (table.hinge and table.hinge.hysteresis) or rule
    steel = steel.model_copy(update={"fy": table.fy}) if table.fy else steel
    return Section(profile, steel, hardening if rule == "bilinear" else None, table.hinge)
