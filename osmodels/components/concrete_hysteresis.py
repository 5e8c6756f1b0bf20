"""The hysteresis rules of RC hinges, as OpenSees materials that act in parallel.

Left unused on purpose: `Hysteretic`'s damage factors, which compound at every reversal, its
`beta` on a cracking point, which measures ductility from cracking, and the `ModIMK` materials.

`IMKPinching` serves only to slip. It joins its pinching point to the last peak by a straight line,
however near that peak is. With a force at that point, which differs from cycle to cycle, the line
can be almost vertical, and no solver passes it.
"""

import math
from collections.abc import Callable

from osmodels.assembly import Assembly
from osmodels.components.hinge import Envelope, Hinge
from osmodels.components.imk import NEVER, Curve, energy_over_moment, imk_arguments, whole_curve

# IDARC's three-parameter rule: the pivot of unloading, and the loss of strength with energy.
TAKEDA_ALPHA = 2.0
TAKEDA_BETA = 0.1
# The ductility at which the materials match that rule: the geometric middle of 1 to 8.
_TAKEDA_FIT = math.sqrt(8)
_SLIP_ENDS = 0.5  # of the peak's plastic rotation (Ibarra, Medina and Krawinkler 2005)
_SLIP_FORCE = 1e-6  # not zero, as the material tells its direction from the sign of its force


def _peak_oriented_parts(
    assembly: Assembly,
    hinge: Hinge,
    stiffness: float,
    curves: list[Curve],
    scale: float,
    *,
    target_growth: float | None = None,
) -> list[int]:
    """The share `hinge.pinching` reloads straight to its peak, and the rest slips at first.

    Each loses strength with its own energy, so the sum loses it with the whole energy.
    `target_growth` is the reloading target's relative growth for each N·m dissipated.
    """
    reloading_lambda, rate = NEVER, 1.0
    if target_growth is not None:
        # A vast capacity with a vast rate gives growth that is linear in energy and never ends.
        reloading_lambda = 1e4
        rate = target_growth * reloading_lambda * curves[0].first_force / scale
    capacity = energy_over_moment(hinge, scale)

    def arguments(share: float) -> tuple[float, ...]:
        return (
            *imk_arguments(share * stiffness, [curve.times(share) for curve in curves], scale),
            NEVER if hinge.only_cap_deteriorates else capacity, capacity, reloading_lambda, NEVER,
            1.0, 1.0, 1.0, 1.0, rate, rate,
        )  # fmt: skip

    parts = [assembly.material("IMKPeakOriented", *arguments(hinge.pinching))]
    if hinge.pinching < 1:
        # A growing target would carry the end of the slip out to just short of an earlier peak.
        slip_ends = 0.0 if target_growth else _SLIP_ENDS
        slipping = *arguments(1 - hinge.pinching), _SLIP_FORCE, 1 - slip_ends
        parts.append(assembly.material("IMKPinching", *slipping))
    return parts


def _peak_oriented(assembly: Assembly, hinge: Hinge, scale: float) -> list[int]:
    curves = [whole_curve(hinge.positive), whole_curve(hinge.negative)]
    return _peak_oriented_parts(assembly, hinge, hinge.stiffness, curves, scale)


def _left_at_cap(side: Envelope) -> float:
    """The share left at the cap on a line that falls from yield to zero at the ultimate."""
    return side.softening_deformation / (side.ultimate_deformation - side.yield_deformation)


def _clough(assembly: Assembly, hinge: Hinge, scale: float) -> list[int]:
    """Two parts that crack together: one turns at yield and the other at the cap."""
    share = 1 / 3  # of the second part before cracking, near its mean share after yield
    yielding, capping = [], []
    for side in (hinge.positive, hinge.negative):
        cracking, end = side.cracking_force / hinge.stiffness, side.ultimate_deformation
        along = (side.yield_deformation - cracking) / (side.cap_deformation - cracking)
        first, left = share * side.cracking_force, _left_at_cap(side)
        # The parts must add up to the envelope at yield and at the cap.
        peak = (side.yield_force - first - along * (side.cap_force - first)) / (1 - along * left)
        yielding.append(Curve(side.cracking_force - first, side.yield_deformation, peak, end))
        capping.append(Curve(first, side.cap_deformation, side.cap_force - left * peak, end))
    return [
        *_peak_oriented_parts(assembly, hinge, (1 - share) * hinge.stiffness, yielding, scale),
        *_peak_oriented_parts(assembly, hinge, share * hinge.stiffness, capping, scale),
    ]


def _takeda(assembly: Assembly, hinge: Hinge, scale: float) -> list[int]:
    """A stiff part that cracks and loses strength, and a soft part that springs most of the way
    back. Pivot unloading dissipates alpha / (1 + alpha) of Clough's energy: the stiff share.
    """
    assert hinge.pivot
    share = hinge.pivot / (1 + hinge.pivot)
    up, down = hinge.positive, hinge.negative
    soft_stiffness = (1 - share) * up.yield_force / up.yield_deformation
    stiffness = hinge.stiffness - soft_stiffness
    stiff, soft = [], []
    for side, sign in ((up, 1), (down, -1)):
        peak, end = share * side.yield_force, side.ultimate_deformation
        first = stiffness * side.cracking_force / hinge.stiffness
        stiff.append(Curve(first, side.yield_deformation, peak, end))
        corners = (
            (side.yield_force - peak, side.yield_deformation),
            (side.cap_force - _left_at_cap(side) * peak, side.cap_deformation),
            (0.0, end),
        )
        soft += [value for force, at in corners for value in (sign * force, sign * scale * at)]
    exponent = min(_soft_unloading_exponent(side, hinge.stiffness, share) for side in (up, down))
    soft_part = assembly.material("Hysteretic", *soft, 1.0, 1.0, 0.0, 0.0, exponent)
    bounds = "-min", -scale * down.ultimate_deformation, "-max", scale * up.ultimate_deformation
    # The rule moves a target by beta·dE/My in both half cycles; the material moves it in one,
    # in proportion to itself, and by the stiff part's energy and force alone.
    yield_work = up.yield_force * up.yield_deformation + down.yield_force * down.yield_deformation
    growth = 2 * hinge.target_shift / (_TAKEDA_FIT * yield_work / 2) / share
    return [
        *_peak_oriented_parts(assembly, hinge, stiffness, stiff, scale, target_growth=growth),
        assembly.material("MinMax", soft_part, *bounds),
    ]


def _soft_unloading_exponent(side: Envelope, stiffness: float, share: float) -> float:
    """The exponent that gives the pivot rule's loop area, short of creating energy at the cap."""

    def soft_force(ductility: float) -> tuple[float, float]:
        """The soft part's force and the whole moment, over My."""
        along = (ductility - 1) / (cap - 1)
        whole = 1 + along * (side.cap_force / side.yield_force - 1)
        return whole - share * (1 - along * (1 - _left_at_cap(side))), whole

    def exponent(ductility: float, residual: float) -> float:
        springback = soft_force(ductility)[0] / (1 - share)
        return math.log((ductility - residual) / springback) / math.log(ductility)

    cap = side.cap_deformation / side.yield_deformation
    ductility = min(_TAKEDA_FIT, cap)
    soft, whole = soft_force(ductility)
    clough = ductility - whole * side.yield_force / (stiffness * side.yield_deformation)
    residual = max((share * whole - (whole - soft)) * clough / soft, 0.0)
    return max(min(exponent(ductility, residual), exponent(cap, 0.0)), 0.0)


RULES: dict[str, Callable[[Assembly, Hinge, float], list[int]]] = {
    "imk": _peak_oriented,
    "peak-oriented": _peak_oriented,
    "clough": _clough,
    "takeda": _takeda,
}
