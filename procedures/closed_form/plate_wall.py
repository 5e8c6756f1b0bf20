"""A plate wall's strength, stiffness and equivalent damping, without an analysis."""

import math
import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from osmodels.model import Model
from osmodels.systems.plate_wall.boundary_member import fibers
from osmodels.systems.plate_wall.plate import POISSON, Panel, field_stress
from osmodels.systems.plate_wall.strips import Plate
from osmodels.systems.plate_wall.wall import PlateWall
from procedures.presenting import Presented
from records.checks import Array, array_at_least, float_if_scalar, positive
from records.errors import InputError, OutOfRangeWarning

REAL_YIELD = 0.8  # the displacement at 1% damping, over PFI's (Rezayibana 2020)
FITTED = (0.51, 0.47, 0.18)
_FITTED_RANGE = (2 / 2250, 10 / 1575)  # of t/h
_MOST_DUCTILITY = 10


@dataclass(frozen=True, kw_only=True)
class PFI(Presented):
    """A story as two elastic-plastic springs, the plate and the frame.

    Attributes:
        angle: Of the tension field from the vertical, in rad. PFI itself takes 45°.
        nominal_shear: AISC 341's Vn, in N.
        buckling_stress: Of the plate in shear, in Pa.
        plate_strength: Fyw, in N.
        plate_displacement: Uyw, the sway at which the plate yields, in m.
        frame_strength: Fyf, in N.
        frame_displacement: Uyf, the sway at which the frame yields, in m.
    """

    angle: float
    nominal_shear: float
    buckling_stress: float
    plate_strength: float
    plate_displacement: float
    frame_strength: float
    frame_displacement: float

    @property
    def yield_force(self) -> float:
        """Fyt, the story shear when the plate yields, in N."""
        return float(self.force(self.plate_displacement))

    def force(self, displacement: ArrayLike) -> Array | float:
        """Return the story shear in N.

        Args:
            displacement: The story's sway in m: one value, or an array.
        """
        x = np.asarray(displacement, dtype=float)
        plate = self.plate_strength * np.clip(x / self.plate_displacement, -1, 1)
        frame = self.frame_strength * np.clip(x / self.frame_displacement, -1, 1)
        return float_if_scalar(plate + frame)


def pfi(wall: Model, story: int = 1) -> PFI:
    """Plate-frame interaction (Sabouri-Ghomi et al. 2005), as Rezayibana (2020) applies it.

    It leaves out the columns' shortening and the beams' bending, so it suits a squat wall. It
    warns where the beam would hinge before the columns.

    Args:
        wall: A plate wall.
        story: Counted from 1 at the ground. It must have a plate.

    Returns:
        The strength and the yield displacement of the story's plate and of its frame.
    """
    if not isinstance(wall, PlateWall):
        raise InputError("PFI needs a plate-wall model; read one with osmodels.load(path)")
    panels = wall.panels()
    if story not in range(1, len(panels) + 1) or not panels[int(story) - 1].thickness:
        raise InputError(f"story {story!r} has no plate; count from 1 to {len(panels)}")
    panel, plate = panels[int(story) - 1], wall.plate
    buckling = panel.buckling_stress(plate.fy, plate.E)
    field = field_stress(plate.fy, buckling)
    # The paper's table follows from this height, which its text does not give.
    height, column = panel.clear_height + panel.beam.depth, panel.column
    modulus = 2 * column.inertia / column.depth if column.depth else column.plastic_modulus
    moment = wall.steel.fy * modulus
    top = not wall.pinned_bays
    beam = fibers(panel.beam, wall.stories[int(story) - 1].flange_cut)
    # Below the roof, the column above takes half of the beam's moment.
    held = _reduced_moment(beam, wall.steel.fy, 0.0) / (2 if story < len(panels) else 1)
    if top and held < moment:
        warnings.warn(
            f"PFI hinges the columns of story {story}, but the beam can give them only "
            f"{held / moment:.0%} of their yield moment, so the frame's stiffness and strength "
            "may be far too high; use a pushover",
            OutOfRangeWarning,
            stacklevel=2,
        )
    fixed_ends = top + (wall.base == "fixed" if story == 1 else top)
    sway = moment * height**2 / (wall.steel.E * column.inertia) / (6 if fixed_ends == 2 else 3)
    return PFI(
        angle=panel.angle,
        nominal_shear=panel.nominal_shear(plate.fy),
        buckling_stress=buckling,
        plate_strength=panel.clear_width * panel.thickness * (buckling + field / 2),
        plate_displacement=plate_displacement(plate, panel),
        frame_strength=2 * fixed_ends * moment / height,
        frame_displacement=sway,
    )


def plate_displacement(plate: Plate, panel: Panel) -> float:
    """Uyw: the sway at which the plate yields, with its tension field at 45°."""
    buckling = panel.buckling_stress(plate.fy, plate.E)
    stress = 2 * (1 + POISSON) * buckling + 2 * field_stress(plate.fy, buckling)
    return stress / plate.E * panel.clear_height


def wall_damping(ductility: ArrayLike, thickness_over_height: float) -> Array | float:
    """Return the damping ratio that Rezayibana (2020) fitted to first loops of one-story walls.

    Args:
        ductility: The amplitude over that at which the damping is 1%: one value, or an array.
        thickness_over_height: The plate's thickness over its clear height.
    """
    mu = array_at_least("ductility", ductility, 0)
    ratio = positive("thickness_over_height", thickness_over_height)
    if not 0.99 * _FITTED_RANGE[0] <= ratio <= 1.01 * _FITTED_RANGE[1] or (
        mu.max(initial=0) > _MOST_DUCTILITY
    ):
        warnings.warn(
            f"the plate-wall damping rule holds for t/h from {_FITTED_RANGE[0]:.4f} to "
            f"{_FITTED_RANGE[1]:.4f} and ductilities up to {_MOST_DUCTILITY}; it is used at "
            f"t/h = {ratio:.2g} and a ductility of {mu.max(initial=0):.3g}",
            OutOfRangeWarning,
            stacklevel=2,
        )
    return float_if_scalar(np.maximum(damping_form(mu, ratio, *FITTED), 0.0))


def damping_form(mu: Array, ratio: Array | float, a: float, b: float, c: float) -> Array:
    return ratio**0.25 * (a * mu - b) / (1 + c * mu)


def priestley_damping(ductility: ArrayLike) -> Array | float:
    """Return a steel frame's equivalent damping ratio (Priestley, Calvi and Kowalsky 2007).

    It includes 5% of elastic damping.

    Args:
        ductility: Peak over yield displacement: one value, or an array.
    """
    mu = np.maximum(array_at_least("ductility", ductility, 0), 1.0)
    return float_if_scalar(0.05 + 0.577 * (mu - 1) / (math.pi * mu))


def mechanism_moment(wall: PlateWall) -> tuple[float, float]:
    """The overturning moments that the plates and the frame resist as every story sways alike.

    Berman and Bruneau (2003), with tension-only plates and no hardening. Here the base hinges
    lose strength to the columns' axial force, and those of the beams to the plates' inward pull.
    """
    fy, bay, panels = wall.steel.fy, wall.bays[0], wall.panels()
    pulls = [wall.plate.fy * panel.thickness for panel in panels]
    plates = sum(
        w * math.sin(2 * panel.angle) / 2 * bay * panel.clear_height
        for w, panel in zip(pulls, panels, strict=True)
    )
    inward = [
        w * math.sin(p.angle) ** 2 * p.clear_height for w, p in zip(pulls, panels, strict=True)
    ]
    beams = 0.0
    for at, (story, panel) in enumerate(zip(wall.stories, panels, strict=True)):
        layers = fibers(panel.beam, story.flange_cut)
        span = panel.clear_width - panel.beam.depth * bool(story.flange_cut)
        moment = _reduced_moment(layers, fy, sum(inward[at : at + 2]) / 2)
        beams += 0.0 if wall.pinned_bays else 2 * moment * bay / span
    base = 2 * _reduced_moment(fibers(panels[0].column), fy, (plates + beams) / bay)
    return plates, beams + base * (wall.base == "fixed")


def _reduced_moment(layers: list[tuple[float, float]], fy: float, axial: float) -> float:
    """The plastic moment that is left when the fibers nearest the axis carry `axial`."""
    moment, spare = 0.0, axial / fy
    for arm, area in sorted(layers, key=lambda layer: abs(layer[0])):
        moment += fy * abs(arm) * max(area - spare, 0.0)
        spare = max(spare - area, 0.0)
    return moment
