"""The mean annual rate of reaching a limit, from a fragility and a hazard curve."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from records.hazard import HazardCurve

_PARTS = 200  # of each segment of the curve
_TOLERATED_SHARE = 0.05
_SAME_PERIOD = 0.02
_MEASURES = {"PGA": "pga", "AvgSA": "avg-sa"}


@dataclass(frozen=True)
class AnnualRate:
    value: float
    doubts: tuple[str, ...] = ()


def annual_rate(median: float, dispersion: float, hazard: HazardCurve) -> AnnualRate:
    """λ = ∫ P(limit | im) |dλ(im)|, with the hazard straight between its points on log axes.

    All shaking beyond the last point is taken to reach the limit, and none below the first. A
    doubt says when either end could matter. With no dispersion, the rate is NaN.
    """
    from scipy.special import ndtr

    if math.isnan(dispersion):
        return AnnualRate(math.nan)
    intensity, rates = hazard.im_g, hazard.rate
    knots = np.log(intensity)
    segments = [np.linspace(low, high, _PARTS, endpoint=False) for low, high in pairwise(knots)]
    edges = np.concatenate([*segments, knots[-1:]])
    exceeded = np.exp(np.interp(edges, knots, np.log(rates)))
    chance = ndtr(((edges[1:] + edges[:-1]) / 2 - math.log(median)) / dispersion)
    total = float(-np.diff(exceeded) @ chance + rates[-1])
    ends = {
        f"start below {intensity[0]:g} g, or the rate may be too low": chance[0] * rates[0],
        f"go beyond {intensity[-1]:g} g, or the rate may be too high": (1 - chance[-1]) * rates[-1],
    }
    fixes = (fix for fix, share in ends.items() if share > _TOLERATED_SHARE * total)
    return AnnualRate(total, tuple(f"the hazard curve should {fix}" for fix in fixes))


def measure_doubts(hazard: HazardCurve, im: str, period: float) -> tuple[str, ...]:
    """A sentence, if the curve says that it is in another measure than `im` at `period`."""
    if hazard.measure is None:
        return ()
    own = _MEASURES.get(hazard.measure, "sa")
    if own == im and (not hazard.period or abs(period / hazard.period - 1) <= _SAME_PERIOD):
        return ()
    ours = "PGA" if im == "pga" else f"{im} at {period:.3g} s"
    fix = f"im to {own}" + (f" and period to {hazard.period:g}" if hazard.period else "")
    return (
        f"the hazard curve is for {hazard.measure} and the runs are in {ours}, so the annual "
        f"rate does not hold; set {fix}",
    )
