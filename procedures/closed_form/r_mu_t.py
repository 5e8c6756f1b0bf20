"""R-μ-T relations: how far below the elastic strength a given ductility lets a design go."""

import math
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from numbers import Real

import numpy as np

from procedures.presenting import Presented
from records import checks
from records.errors import InputError, OutOfRangeWarning

_ANY = (0.0, math.inf)
# The ductilities, periods (s) and hardening ratios that each relation is taken to cover.
FITTED_RANGES = {
    "newmark-hall": ((1, 10), _ANY, (0, 0)),
    "nassar-krawinkler": ((1, 8), (0.1, 4), (0, 0.1)),
    "lai-biggs": ((1, 5), (0.1, 4), (0, 0)),
    "riddell-hidalgo-cruz": ((1, 8), _ANY, (0, 0)),
    "lee-han-oh": ((2, 8), (0.1, 4), (0, 0.15)),
    "miranda": ((1, 6), (0, 3), (0, 0)),
}
RELATIONS = tuple(FITTED_RANGES)

# (α, β) at μ = 2 to 5, by the period at which the band ends.
_LAI_BIGGS = {
    0.5: ((1.6791, 0.3291), (2.2296, 0.7296), (2.6587, 1.0587), (3.1107, 1.4307)),
    0.7: ((2.0332, 1.5055), (2.7722, 2.5320), (3.3700, 3.4217), (3.8336, 3.8323)),
    math.inf: ((1.8409, 0.2642), (2.4823, 0.6605), (2.9853, 0.9380), (3.4180, 1.1493)),
}
# (R*, T*) at μ = 2 to 8.
_RIDDELL = ((2, 0.1), (3, 0.2), (4, 0.3), (5, 0.4), (5.6, 0.4), (6.2, 0.4), (6.8, 0.4))


@dataclass(frozen=True)
class Reduction(Presented):
    """The strength reduction that an R-μ-T relation gives.

    Attributes:
        relation: The relation's name.
        ductility: The peak displacement over the yield displacement.
        period: The elastic period, in s.
        r: The elastic force over the yield force.
        out_of_range: A sentence for each input that is outside the relation's fitted range.
    """

    relation: str
    ductility: float
    period: float
    r: float
    out_of_range: tuple[str, ...]

    @property
    def in_range(self) -> bool:
        """Whether the relation was used within its fitted range."""
        return not self.out_of_range

    def __float__(self) -> float:
        return self.r


def strength_reduction(
    relation: str,
    ductility: float,
    period: float,
    *,
    hardening: float = 0.0,
    site: str = "alluvium",
    site_period: float | None = None,
    warn: bool = True,
) -> Reduction:
    """Find the strength reduction factor R from an R-μ-T relation.

    Args:
        relation: "newmark-hall", "nassar-krawinkler", "lai-biggs", "riddell-hidalgo-cruz",
            "lee-han-oh" or "miranda".
        ductility: Peak displacement over yield displacement; at least 1.
        period: The elastic period, in s.
        hardening: The stiffness after yield over the elastic stiffness. Only Nassar-Krawinkler and
            Lee-Han-Oh use it.
        site: For "miranda": "rock", "alluvium" or "soft".
        site_period: For "miranda" on soft soil: the ground motion's predominant period, in s.
        warn: Give an `OutOfRangeWarning` outside the relation's fitted range.

    Returns:
        The factor `r`, which is never below 1. Its `out_of_range` says which inputs are outside the
        fitted range, even with `warn=False`.
    """
    if relation not in RELATIONS:
        raise InputError(f'There is no relation "{relation}". Choose from {", ".join(RELATIONS)}.')
    ductility = checks.at_least("ductility", ductility, 1)
    period = checks.positive("period", period)
    if not (isinstance(hardening, Real) and -1 < hardening < 1):
        raise InputError(f"hardening is a ratio between -1 and 1, not {hardening!r}.")
    formulas: dict[str, Callable[[float, float], float]] = {
        "newmark-hall": _newmark_hall,
        "nassar-krawinkler": partial(_nassar_krawinkler, alpha=hardening),
        "lai-biggs": _lai_biggs,
        "riddell-hidalgo-cruz": _riddell_hidalgo_cruz,
        "lee-han-oh": partial(_lee_han_oh, alpha=hardening),
        "miranda": partial(_miranda, site=site, tg=site_period),
    }
    r = max(float(formulas[relation](ductility, period)), 1.0)

    mu_range, period_range, hardening_range = FITTED_RANGES[relation]
    # A relation without hardening errs on the safe side for a positive slope, not a falling one.
    slope = hardening if hardening_range[1] else min(hardening, 0)
    notes = tuple(
        f"{name} {value:.3g}{unit} is outside {low:g} to {high:g}{unit}"
        for name, value, unit, (low, high) in (
            ("ductility", ductility, "", mu_range),
            ("period", period, " s", period_range),
            ("hardening", slope, "", hardening_range),
        )
        if not low <= value <= high
    )
    if notes and warn:
        message = f"The {relation} relation was extended past its fit: {'; '.join(notes)}."
        warnings.warn(message, OutOfRangeWarning, stacklevel=2)
    return Reduction(relation, ductility, period, r, notes)


def energy_factor(ductility: float, reduction: float | Reduction) -> float:
    """Return the share of the elastic input energy needed to reach a ductility (Lee 2002).

    Args:
        ductility: Peak displacement over yield displacement; at least 1.
        reduction: Elastic strength demand over yield strength.
    """
    mu = checks.at_least("ductility", ductility, 1)
    return (2 * mu - 1) / checks.positive("reduction", float(reduction)) ** 2


def _newmark_hall(mu: float, t: float) -> float:
    """Newmark and Hall (1973): equal force, then equal energy, then equal displacement."""
    t1 = 0.57
    q = max(math.sqrt(2 * mu - 1), mu / 4)  # Past μ = 31 the equal-energy band has closed.
    if t < t1 / 10:
        return 1.0
    if t < t1 / 4:
        return q * (t1 / (4 * t)) ** (2.513 * math.log10(1 / q))
    return max(q, mu * min(t / t1, 1))


def _nassar_krawinkler(mu: float, t: float, alpha: float) -> float:
    """Nassar and Krawinkler (1991), with a and b interpolated between their three slopes."""
    a = float(np.interp(alpha, [0, 0.02, 0.1], [1, 1, 0.8]))
    b = float(np.interp(alpha, [0, 0.02, 0.1], [0.42, 0.37, 0.29]))
    c = t**a / (1 + t**a) + b / t
    return (c * (mu - 1) + 1) ** (1 / c)


def _lai_biggs(mu: float, t: float) -> float:
    """Lai and Biggs (1980)."""
    band = next(rows for end, rows in _LAI_BIGGS.items() if t < end)
    return _along_table(mu, [alpha + beta * math.log10(t) for alpha, beta in band])


def _riddell_hidalgo_cruz(mu: float, t: float) -> float:
    """Riddell, Hidalgo and Cruz (1989)."""
    return _along_table(mu, [1 + (r - 1) * min(t / corner, 1) for r, corner in _RIDDELL])


def _lee_han_oh(mu: float, t: float, alpha: float) -> float:
    """Lee, Han and Oh (1999), for a bilinear oscillator."""
    a0, b0 = 0.99 * mu + 0.15, 23.69 * mu**-0.83
    a1, b1 = 2.07 * math.log(mu) - 0.28, -10.55 * math.log(mu) + 5.21
    return a0 * (1 - math.exp(-b0 * t)) * (1 + a1 * alpha + b1 * alpha**2)


def _miranda(mu: float, t: float, site: str, tg: float | None) -> float:
    """Miranda (1993)."""
    if site == "soft":
        if tg is None:
            raise InputError("On soft soil, give site_period: the motion's predominant period.")
        x = t / checks.positive("site_period", tg)
        phi = 1 + 1 / (3 * x) - 3 / (4 * x) * math.exp(-3 * (math.log(x) - 0.25) ** 2)
    elif site in ("rock", "alluvium"):
        pole, depth, spread, center = (10, 0.5, 1.5, 0.6) if site == "rock" else (12, 0.4, 2, 0.2)
        if mu >= pole:
            raise InputError(
                f"Miranda's relation for {site} is singular at a ductility of {pole}, so it "
                f"cannot be extended to {mu:.3g}. Choose another relation."
            )
        dip = depth / t * math.exp(-spread * (math.log(t) - center) ** 2)
        phi = 1 + 1 / (t * (pole - mu)) - dip
    else:
        raise InputError(f'site must be "rock", "alluvium" or "soft", not {site!r}.')
    return 1 + (mu - 1) / phi


def _along_table(mu: float, from_two: Sequence[float]) -> float:
    """Linear in μ through R = 1 at μ = 1 and the values at μ = 2, 3...; the last line runs on."""
    values = [1.0, *from_two]
    below = min(int(mu), len(values) - 1)
    return values[below - 1] + (mu - below) * (values[below] - values[below - 1])
