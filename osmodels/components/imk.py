"""The arguments that OpenSees's IMK materials share."""

import math
from dataclasses import dataclass, replace

from osmodels.components.hinge import Envelope, Hinge

NEVER = 1e15  # an energy capacity, over My, that is never used up


@dataclass(frozen=True)
class Curve:
    """Three corners of an envelope: the end of the first line, the cap, and zero strength."""

    first_force: float
    cap_rotation: float
    cap_force: float
    zero_rotation: float
    residual_force: float = 0.0
    ultimate: float = math.inf

    def times(self, share: float) -> "Curve":
        return replace(
            self,
            first_force=share * self.first_force,
            cap_force=share * self.cap_force,
            residual_force=share * self.residual_force,
        )


def whole_curve(side: Envelope) -> Curve:
    zero = side.cap_deformation + side.softening_deformation
    return Curve(
        side.yield_force, side.cap_deformation, side.cap_force, zero,
        side.residual_force, side.ultimate_deformation,
    )  # fmt: skip


def imk_arguments(stiffness: float, curves: list[Curve], scale: float) -> list[float]:
    arguments = [stiffness / scale]
    for curve in curves:
        arguments += [
            scale * (curve.cap_rotation - curve.first_force / stiffness),
            scale * (curve.zero_rotation - curve.cap_rotation),
            scale
            * (
                curve.ultimate if curve.residual_force else min(curve.ultimate, curve.zero_rotation)
            ),
            curve.first_force,
            curve.cap_force / curve.first_force,
            curve.residual_force / curve.first_force,
        ]
    return arguments


def energy_over_moment(hinge: Hinge, scale: float) -> float:
    """OpenSees's Lambda: the energy capacity over the positive yield moment."""
    if hinge.energy_capacity is None:
        return NEVER
    return scale * hinge.energy_capacity / hinge.positive.yield_force
