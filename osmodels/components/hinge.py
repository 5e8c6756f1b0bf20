"""A hinge's law: end moment against the member's chord rotation in double curvature."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from osmodels.component import (
    LOSS_AT_FAILURE,
    Capacity,
    Component,
    Demand,
    Excursion,
    History,
    Limits,
)

Rule = Literal["imk-steel", "imk", "takeda", "clough", "peak-oriented", "bilinear"]


@dataclass(frozen=True, kw_only=True)
class Envelope(Capacity):
    """The monotonic curve in one direction: yield, a peak (the cap), then softening."""

    cap_force: float
    cap_deformation: float
    softening_deformation: float  # from the cap to where the falling line reaches zero
    residual_force: float = 0.0
    cracking_force: float = 0.0


@dataclass(frozen=True)
class Review:
    """What a material's rules make of a hinge's history. See `Component` for each answer.

    The history watches the member's "axial" force, compression positive, and its "shear".
    """

    def limits(self, state: str, history: History) -> tuple[float | np.ndarray, ...] | None:
        """None leaves the envelopes' own limits in force."""
        return None

    def force_ratios(self, history: History) -> np.ndarray | None:
        """Demand over strength at the steps where that decides every limit, and NaN elsewhere."""
        return None

    def demands(self, history: History) -> tuple[Demand, ...]:
        return ()

    def doubts(self, history: History) -> tuple[str, ...]:
        return ()

    def gives_way(self, history: History) -> tuple[int, str] | None:
        return None

    @property
    def may_give_way(self) -> bool:
        return type(self).gives_way is not Review.gives_way

    def curvatures(
        self, crushing_strain: float | None
    ) -> tuple[np.ndarray, np.ndarray, float] | None:
        """The section's at yield and at failure, in each direction, and the hinge's length."""
        return None


@dataclass(frozen=True, kw_only=True)
class Hinge:
    """Positive is sagging in a beam. `stiffness` is the initial slope, 6EI/L."""

    rule: Rule
    stiffness: float
    positive: Envelope
    negative: Envelope
    energy_capacity: float | None = None  # of the IMK rules, in N·m
    unloading_share: float = 1.0  # of a steel member's flexibility: the part that cycling softens
    caveats: tuple[str, ...] = ()
    pivot: float | None = None  # unloading aims at -pivot * yield force on the elastic line
    target_shift: float = 0.0  # the reloading target moves out by this times energy over My
    only_cap_deteriorates: bool = False  # energy moves the falling line, and not the yield point
    pinching: float = 1.0  # the share of the peak-oriented moment that is left as cracks close
    review: Review = Review()
    own_limits: bool = False  # the user's, which the review leaves alone

    def envelope_moment(self, rotation: float) -> float:
        """The moment under a monotonic push to `rotation`."""
        side = self.positive if rotation >= 0 else self.negative
        size = abs(rotation)
        if size >= side.ultimate_deformation:
            return 0.0
        if size > side.cap_deformation:
            lost = (size - side.cap_deformation) / side.softening_deformation
            moment = max(side.cap_force * (1 - lost), side.residual_force)
        else:
            cracking = side.cracking_force / self.stiffness
            rotations = (0, cracking, side.yield_deformation, side.cap_deformation)
            moments = (0, side.cracking_force, side.yield_force, side.cap_force)
            moment = float(np.interp(size, rotations, moments))
        return moment if rotation >= 0 else -moment


@dataclass(frozen=True, kw_only=True)
class MemberHinge(Component):
    """A hinge in a frame."""

    law: Hinge = field(repr=False)
    elastic_length: float  # its elastic rotation over M/EI: a sixth of the member

    def springback(self, history: History) -> np.ndarray:
        elastic = super().springback(history)
        if not self.law.pivot:
            return elastic
        # Unloading toward a pivot recovers a share of the plastic deformation too.
        force = elastic * self.stiffness
        pivot = self.law.pivot * np.array([self.negative.yield_force, self.positive.yield_force])
        return elastic + (self.peak_deformation(history) - elastic) * force / (force + pivot)

    def curvatures(self, history: History, crushing_strain: float | None) -> Excursion | None:
        if (section := self.law.review.curvatures(crushing_strain)) is None:
            return None
        at_yield, ultimate, length = section
        peak, springback = self.peak_deformation(history), self.springback(history)
        elastic = Component.springback(self, history)
        rows = []
        for n, side in enumerate((self.law.positive, self.law.negative)):
            slope, curvature = self._to_curvature(side, at_yield[n], length)
            reached, back = curvature(peak[n]), slope * elastic[n]
            if peak[n] > elastic[n]:  # a pivot gives back the same share of the rest
                back += (reached - back) * (springback[n] - elastic[n]) / (peak[n] - elastic[n])
            rows.append((reached, back, min(ultimate[n], curvature(side.failure_deformation))))
        reached, back, failure = np.transpose(rows)
        return Excursion(reached, back, failure, length)

    def _to_curvature(
        self, side: Envelope, at_yield: float, length: float
    ) -> tuple[float, Callable[[float], float]]:
        """The section's curvature for a unit elastic rotation, and for a rotation on the envelope.

        It cracks and yields with the hinge. Rotation beyond what bending gives is slip and shear.
        """
        cracking, straight = side.cracking_force / self.stiffness, side.yield_force / self.stiffness
        slope = min(1 / self.elastic_length, at_yield / straight)
        # A member that is modeled stiffer than its cracked section yields at less curvature.
        at_yield = min(at_yield, slope * straight + (side.yield_deformation - straight) / length)
        corners = (0, cracking, side.yield_deformation), (0, slope * cracking, at_yield)

        def curvature(rotation: float) -> float:
            plastic = max(rotation - side.yield_deformation, 0.0)
            return float(np.interp(rotation, *corners)) + plastic / length

        return slope, curvature

    def committed_tangents(self, slopes: np.ndarray) -> np.ndarray:
        # The IMK materials report the secant of their last step.
        return super().committed_tangents(slopes) if self.law.rule == "bilinear" else slopes[:-1]

    def limits(self, state: str, history: History) -> tuple[float | np.ndarray, ...]:
        if self.law.own_limits or (found := self.law.review.limits(state, history)) is None:
            return super().limits(state, history)
        sides = zip(found, (self.positive, self.negative), strict=True)
        return tuple(np.minimum(limit, side.plastic_capacity) for limit, side in sides)

    def limit_ratios(self, state: str, history: History) -> np.ndarray:
        ratios = super().limit_ratios(state, history)
        if self.law.own_limits or (by_force := self.law.review.force_ratios(history)) is None:
            return ratios
        return np.where(np.isnan(by_force), ratios, by_force)

    def demands(self, history: History) -> tuple[Demand, ...]:
        return self.law.review.demands(history)

    def doubts(self, history: History) -> tuple[str, ...]:
        return self.law.review.doubts(history)

    def gives_way(self, history: History) -> tuple[int, str] | None:
        found = self.law.review.gives_way(history)
        return found and (found[0], f"{self.member} {found[1]}")

    @property
    def may_give_way(self) -> bool:
        return type(self).gives_way is not MemberHinge.gives_way or self.law.review.may_give_way


def softening_envelope(
    *,
    yield_moment: float,
    secant_stiffness: float,
    cap_ratio: float,
    plastic_rotation: float,
    post_cap_rotation: float,
    limits: Limits,
    residual_ratio: float = 0.0,
    ultimate_rotation: float | None = None,
    cracking_moment: float = 0.0,
) -> Envelope:
    """The envelope of Ibarra, Medina and Krawinkler (2005), with an optional cracking point."""
    cap = yield_moment / secant_stiffness + plastic_rotation
    ultimate = ultimate_rotation or cap + post_cap_rotation
    return Envelope(
        yield_force=yield_moment,
        yield_deformation=yield_moment / secant_stiffness,
        cap_force=cap_ratio * yield_moment,
        cap_deformation=cap,
        softening_deformation=post_cap_rotation,
        residual_force=residual_ratio * yield_moment,
        cracking_force=cracking_moment,
        failure_deformation=min(cap + LOSS_AT_FAILURE * post_cap_rotation, ultimate),
        ultimate_deformation=ultimate,
        limits=limits,
    )


def bilinear_envelope(
    yield_moment: float, stiffness: float, hardening: float, ultimate: float, limits: Limits
) -> Envelope:
    """Hardening all the way to `ultimate`, where the strength is lost at once."""
    rotation = yield_moment / stiffness
    ultimate = max(ultimate, 2 * rotation)  # a very slender member must still be able to yield
    return Envelope(
        yield_force=yield_moment,
        yield_deformation=rotation,
        cap_force=yield_moment + hardening * stiffness * (ultimate - rotation),
        cap_deformation=ultimate,
        softening_deformation=0.0,
        failure_deformation=ultimate,
        ultimate_deformation=ultimate,
        limits=limits,
    )


def outside_fit(source: str, ranges: Mapping[str, tuple[float, float, float]]) -> tuple[str, ...]:
    """Describe each (value, low, high) that lies outside the tests behind a regression."""
    return tuple(
        f"{name} is {'below' if value < low else 'above'} the range of {source}, "
        f"{low:g} to {high:g}"
        for name, (value, low, high) in ranges.items()
        if not low <= value <= high
    )
