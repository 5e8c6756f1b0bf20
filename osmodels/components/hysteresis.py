"""A hinge's law as an OpenSees material."""

from dataclasses import dataclass

from osmodels.assembly import Assembly
from osmodels.component import Switch
from osmodels.components import concrete_hysteresis
from osmodels.components.hinge import Envelope, Hinge
from osmodels.components.imk import energy_over_moment, imk_arguments, whole_curve

# A force-based element cannot invert a zero tangent, so a spent hinge keeps this share.
_LEAST_STIFFNESS = 1e-5


@dataclass(frozen=True)
class HingeMaterial:
    """The tags of a hinge's material, and of its parts in parallel."""

    tag: int
    parts: tuple[int, ...]


def add_hinge_material(assembly: Assembly, hinge: Hinge, scale: float = 1.0) -> HingeMaterial:
    """Define the hinge's material, whose strain is `scale` times the rotation."""
    parts = _RULES[hinge.rule](assembly, hinge, scale)
    if hinge.rule == "bilinear" or _is_brittle(hinge.positive) or _is_brittle(hinge.negative):
        # An IMK material's own drop from a high moment has a tangent on which its element stops.
        up, down = hinge.positive.ultimate_deformation, hinge.negative.ultimate_deformation
        bounds = "-min", -scale * down, "-max", scale * up
        parts = [assembly.material("MinMax", part, *bounds) for part in parts]
    parts = [assembly.material("Multiplier", part, 1.0) for part in parts]  # see `hinge_switch`
    least = assembly.material("Elastic", _LEAST_STIFFNESS * hinge.stiffness / scale)
    return HingeMaterial(assembly.material("Parallel", *parts, least), tuple(parts))


def hinge_switch(hinge: Hinge, material: HingeMaterial, element: int, *place: str) -> Switch:
    """What takes the hinge's material out once it has failed. `place` is within the element."""
    early: tuple[int, ...] = ()
    if hinge.rule == "takeda" and hinge.target_shift:
        # A stiff part fails once its target has moved out to where it has no strength.
        early = material.parts[:-1]
    elif hinge.pinching < 1 and hinge.energy_capacity is not None:
        early = material.parts[:1]  # it dissipates more, so it uses up its energy sooner
    # A response finds a part by its place, and a parameter by its tag.
    parts = tuple(
        (
            (*place, "material", "Mz", "component", str(number), "stress"),
            (*place, "component", str(tag), "multiplier"),
        )
        for number, tag in enumerate(early, start=1)
    )
    return Switch(element, (*place, "multiplier"), _LEAST_STIFFNESS * hinge.stiffness, parts)


def _steel_imk(assembly: Assembly, hinge: Hinge, scale: float) -> list[int]:
    curves = [whole_curve(hinge.positive), whole_curve(hinge.negative)]
    arguments = imk_arguments(hinge.stiffness, curves, scale)
    capacity = energy_over_moment(hinge, scale)
    lambdas = capacity, capacity, capacity / hinge.unloading_share
    return [assembly.material("IMKBilin", *arguments, *lambdas, 1.0, 1.0, 1.0, 1.0, 1.0)]


def _is_brittle(side: Envelope) -> bool:
    """Whether it ends before it has fallen to its residual strength."""
    fall = side.softening_deformation * (1 - side.residual_force / side.cap_force)
    return side.ultimate_deformation < (1 - 1e-9) * (side.cap_deformation + fall)


def _bilinear(assembly: Assembly, hinge: Hinge, scale: float) -> list[int]:
    up, down = hinge.positive, hinge.negative
    slope = (up.cap_force - up.yield_force) / (up.cap_deformation - up.yield_deformation)
    plastic = assembly.material(
        "ElasticPP", (hinge.stiffness - slope) / scale,
        scale * up.yield_deformation, -scale * down.yield_deformation,
    )  # fmt: skip
    return [assembly.material("Parallel", plastic, assembly.material("Elastic", slope / scale))]


_RULES = {"imk-steel": _steel_imk, "bilinear": _bilinear, **concrete_hysteresis.RULES}
