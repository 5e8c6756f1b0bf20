"""Shear tabs, by Elkady and Lignos (2015), who fitted Liu and Astaneh-Asl's (2000) tests."""

from dataclasses import dataclass

import numpy as np

from osmodels.assembly import Assembly
from osmodels.component import Capacity, Component, History, Limits
from osmodels.sketch import Spring
from osmodels.units import inch

FRACTURE = 0.08  # rad
_Points = tuple[tuple[float, float], ...]  # (rotation, moment)


@dataclass(frozen=True)
class _Law:
    """Moments are over the beam's strength. Each pair is for sagging and for hogging."""

    points: tuple[_Points, _Points]
    yields_at: int  # which of the points
    # The rotation and the moment at which reloading is pinched, and the moment that ends unloading.
    pinching: tuple[tuple[float, float, float], tuple[float, float, float]]


_BARE_POINTS = ((0.0045, 0.063), (0.0465, 0.117), (0.075, 0.121), (0.1, 0.109))
_BARE = _Law((_BARE_POINTS, _BARE_POINTS), 0, ((0.57, 0.4, 0.05), (0.57, 0.4, 0.05)))
_WITH_SLAB = _Law(
    (
        ((0.0042, 0.0875), (0.02, 0.35), (0.039, 0.3504), (0.04, 0.1855)),
        ((0.0042, 0.0875), (0.011, 0.224), (0.03, 0.2242), (0.055, 0.121)),
    ),
    1,
    ((0.4, 0.13, 0.01), (0.5, 0.53, 0.05)),
)


@dataclass(frozen=True, kw_only=True)
class ShearTabComponent(Component):
    def doubts(self, history: History) -> tuple[str, ...]:
        if np.abs(history.deformation).max() < FRACTURE:
            return ()
        return ("The shear tabs fractured, so the floor may fall. The model still carries it.",)


@dataclass(frozen=True, kw_only=True)
class ShearTabs:
    """One end of several beams, as one spring that also holds the beams' own flexibility."""

    strength: float  # of all the beams, in bending
    beam_stiffness: float  # 6EI/L of all the beams
    beam_depth: float
    with_slab: bool

    @property
    def _law(self) -> _Law:
        return _WITH_SLAB if self.with_slab else _BARE

    def points(self, side: int) -> list[tuple[float, float]]:
        """The envelope in sagging (0) or hogging (1), in rad and N·m."""
        points, peak = [], 0.0
        for rotation, ratio in self._law.points[side]:
            peak = max(peak, ratio * self.strength)  # so that the curve never turns back
            points.append((rotation + peak / self.beam_stiffness, ratio * self.strength))
        return points

    @property
    def stiffness(self) -> float:
        rotation, moment = self.points(0)[0]
        return moment / rotation

    def capacity(self, side: int) -> Capacity:
        rotation, moment = self.points(side)[self._law.yields_at]
        # FEMA 356 table 5-6, for secondary members. The bolts stop 3 in from each flange's face.
        bolts = min(max(self.beam_depth / inch - 6, 0.0), 36.0)
        life_safety, collapse = 0.1125 - 0.0027 * bolts, 0.15 - 0.0036 * bolts
        occupancy = 0.014 - 0.0001 * bolts if self.with_slab else 0.075 - 0.0018 * bolts
        return Capacity(
            yield_force=moment,
            yield_deformation=rotation,
            failure_deformation=FRACTURE,
            ultimate_deformation=FRACTURE,
            limits=Limits(occupancy, life_safety, collapse),
        )

    def spring(self) -> Spring:
        return Spring(
            stiffness=self.stiffness,
            corners=(tuple(self.points(0)), tuple(self.points(1))),
            ultimate=(FRACTURE, FRACTURE),
            pinching=self._law.pinching[0][1],
        )

    def material(self, assembly: Assembly) -> int:
        envelope = [
            sign * value
            for side, sign in enumerate((1, -1))
            for rotation, moment in self.points(side)
            for value in (moment, rotation)
        ]
        sagging, hogging = self._law.pinching
        no_damage = [0.0] * 15
        pinched = assembly.material(
            "Pinching4", *envelope, *sagging, *hogging, *no_damage, 10.0, "energy"
        )
        breaking = assembly.material("MinMax", pinched, "-min", -FRACTURE, "-max", FRACTURE)
        # Once it has broken, MinMax reports its last rotation for ever. Parallel goes on.
        return assembly.material("Parallel", breaking)
