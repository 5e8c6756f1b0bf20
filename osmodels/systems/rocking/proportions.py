"""The tendon, prestress and fuse of a rocking frame, sized for a target rotation."""

import warnings
from dataclasses import dataclass

from osmodels.errors import ModelError
from osmodels.systems.rocking.parts import FUSE_FRACTURE_ROTATION, Fuse, Tendon
from osmodels.units import MPa, kN
from records import checks
from records.errors import OutOfRangeWarning
from records.showing import Numbers, Shown, number


@dataclass(frozen=True)
class RockingSizes(Shown):
    """A model's [tendon] and [fuse], both at mid-bay, and their forces at the target rotation.

    Attributes:
        tendon: The tendon, which yields at the target rotation.
        fuse: The fuse.
        peak_tendon_force: In N. The members must carry it.
        peak_fuse_force: In N. The members must carry it.
        peak_moment: The overturning moment that goes with those forces, before P-delta, in N·m.
    """

    tendon: Tendon
    fuse: Fuse
    peak_tendon_force: float
    peak_fuse_force: float
    peak_moment: float

    def _main_numbers(self) -> Numbers:
        return {
            "tendon area": f"{number(self.tendon.area * 1e6)} mm²",
            "prestress": f"{number(self.tendon.initial_force / 1e3)} kN",
            "fuse yield force": f"{number(self.fuse.yield_force / 1e3)} kN",
            "fuse stiffness": f"{number(self.fuse.stiffness / 1e6)} kN/mm",
            "peak moment": f"{number(self.peak_moment / 1e3)} kN·m",
        }


def size_rocking(
    overturning_moment: float,
    *,
    width: float,
    height: float,
    target_rotation: float,
    self_centering: float = 1.5,
    frame_weight: float = 0.0,
    tendon_fy: float = 1674 * MPa,
    tendon_modulus: float = 195_000 * MPa,
    fuse_yield_rotation: float = 0.001,
    fuse_hardening: float = 0.04,
) -> RockingSizes:
    """Size a rocking frame's tendon and fuse, as Abdolmohammadi et al. (2022) do.

    Args:
        overturning_moment: What the prestress, the frame's weight and the fuse's yield force
            resist together, in N·m.
        width: Between the column lines, in m.
        height: The frame's height, which is the tendon's length, in m.
        target_rotation: The base rotation at which the tendon yields, in rad.
        self_centering: The moment of the prestress and the weight, over that of the fuse.
        frame_weight: The weight that the frame itself carries, in N.
        tendon_fy: The tendon's yield stress, in Pa.
        tendon_modulus: The tendon's elastic modulus, in Pa.
        fuse_yield_rotation: The base rotation at which the fuse yields, in rad.
        fuse_hardening: The fuse's slope after yield, over its elastic slope.

    Returns:
        The tendon and the fuse, and their forces at the target rotation.
    """
    moment = checks.positive("overturning_moment", overturning_moment)
    arm = checks.positive("width", width) / 2
    length = checks.positive("height", height)
    rotation = checks.positive("target_rotation", target_rotation)
    weight = checks.at_least("frame_weight", frame_weight, 0)
    fy = checks.positive("tendon_fy", tendon_fy)
    modulus = checks.positive("tendon_modulus", tendon_modulus)
    if not checks.positive("self_centering", self_centering) >= 1:
        raise ModelError(
            f"self_centering: with a ratio of {self_centering:g} the fuse holds the frame up; "
            "give at least 1, such as 1.5"
        )
    if checks.positive("fuse_yield_rotation", fuse_yield_rotation) >= rotation:
        raise ModelError(
            f"target_rotation: the fuse yields only at {fuse_yield_rotation:g} rad, so it would "
            f"do nothing by {rotation:g} rad; raise the target"
        )

    fuse_force = moment / (arm * (1 + self_centering))
    prestress = self_centering * fuse_force - weight
    if prestress <= 0:
        raise ModelError(
            f"frame_weight: {weight / kN:.0f} kN alone gives a self-centering ratio of "
            f"{weight / fuse_force:.2f}, which leaves nothing for a tendon to do; ask for a "
            "higher ratio or put less weight on the frame"
        )
    initial_stress = fy - modulus * arm * rotation / length
    if initial_stress <= 0:
        raise ModelError(
            f"target_rotation: even with no prestress the tendon yields at "
            f"{fy * length / (modulus * arm):.4f} rad, before {rotation:g} rad; lower the target "
            "or use a narrower frame"
        )
    if rotation >= FUSE_FRACTURE_ROTATION:
        message = (
            f"a fuse breaks at {FUSE_FRACTURE_ROTATION:g} rad, short of target_rotation; lower "
            "the target, or give the model's fuse a larger fracture_deformation"
        )
        warnings.warn(message, OutOfRangeWarning, stacklevel=2)

    tendon = Tendon(area=prestress / initial_stress, E=modulus, fy=fy, initial_force=prestress)
    fuse = Fuse(
        stiffness=fuse_force / (arm * fuse_yield_rotation),
        yield_force=fuse_force,
        hardening=fuse_hardening,
    )
    peak = fuse_force * (1 + fuse_hardening * (rotation / fuse_yield_rotation - 1))
    return RockingSizes(
        tendon, fuse, tendon.yield_force, peak, (tendon.yield_force + peak + weight) * arm
    )
