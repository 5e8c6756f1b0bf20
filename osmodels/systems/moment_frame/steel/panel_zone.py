"""A column's web within a joint: Krawinkler's (1978) trilinear law, with full loops."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from osmodels.assembly import Assembly
from osmodels.component import Capacity, Component, History, Limits
from osmodels.components.joint import Panel
from osmodels.components.steel_sections import Profile, Steel
from osmodels.sketch import Spring

_FLANGES_YIELD = 4.0  # in yield strains
_HARDENING = 0.03  # Gupta and Krawinkler (1999)
# FEMA 356 table 5-6, as plastic strains over the yield strain.
_LIMITS, _LARGEST = (1.0, 8.0, 11.0), 12.0


@dataclass(frozen=True, kw_only=True)
class PanelZoneComponent(Component):
    def doubts(self, history: History) -> tuple[str, ...]:
        if np.abs(history.deformation).max() <= self.positive.failure_deformation:
            return ()
        return (
            "The panel zone passed 13 times its yield strain, where the beams' welds may "
            "fracture. The model keeps its strength there.",
        )


@dataclass(frozen=True, kw_only=True)
class PanelZone(Panel):
    """`flange_stiffness` is the slope from the web's yield to that of the column's flanges."""

    flange_stiffness: float

    def material(self, assembly: Assembly, factor: float) -> int:
        last, strain = _HARDENING * self.stiffness, self.positive.yield_deformation * factor
        second = max(self.flange_stiffness, last)  # thin flanges add less than hardening does
        steps = (self.stiffness - second, strain), (second - last, _FLANGES_YIELD * strain)
        parts = [assembly.material("ElasticPP", k / factor**2, at) for k, at in steps if k > 0]
        return assembly.material("Parallel", *parts, assembly.material("Elastic", last / factor**2))

    def springs(self) -> list[Spring]:
        last, force = _HARDENING * self.stiffness, self.positive.yield_force
        second, half = max(self.flange_stiffness, last), 0.5 / self.stiffness
        at_flanges = force + second * (_FLANGES_YIELD - 1) * self.positive.yield_deformation
        springs = []
        for start, added in ((force, 1 / second - 2 * half), (at_flanges, 1 / last - 1 / second)):
            corners = (start * half, start), (start * (2 * half + added), 2 * start)
            springs.append(Spring(stiffness=1 / half, corners=(corners, corners)))
        return springs

    def component(self, **fields: Any) -> Component:
        return PanelZoneComponent(**fields)


def panel_stiffness(column: Profile, steel: Steel, doubler: float, height: float) -> float:
    """The panel's shear times its `height`, for each radian of shear strain."""
    area = 0.95 * column.depth_in_plane * (column.web_in_plane + doubler)
    return steel.shear_modulus * area * height


def panel_zone(
    column: Profile, steel: Steel, doubler: float, height: float, load: float
) -> PanelZone:
    """`height` is the lever of the beams' flange forces, and `load` the column's gravity load."""
    stiffness = panel_stiffness(column, steel, doubler, height)
    left = math.sqrt(1 - (load / (column.area * steel.fy)) ** 2)
    strain = left * steel.fy / (math.sqrt(3) * steel.shear_modulus)
    flanges = 0.0 if column.on_weak_axis else column.width * column.flange**2
    side = Capacity(
        yield_force=stiffness * strain,
        yield_deformation=strain,
        failure_deformation=(1 + _LARGEST) * strain,
        ultimate_deformation=(1 + _LARGEST) * strain,
        limits=Limits(*(strain * limit for limit in _LIMITS)),
    )
    return PanelZone(
        stiffness=stiffness,
        positive=side,
        negative=side,
        flange_stiffness=min(0.95 * steel.shear_modulus * flanges, stiffness / 2),
    )
