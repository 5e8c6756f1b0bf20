"""The ductility that a design may count on once cycling has used some up (Fajfar 1992).

Here γ is Fajfar's √(EH/(Fy·Dy))/μ, not the energy factor of the energy method.
"""

from __future__ import annotations

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from procedures.closed_form.r_mu_t import strength_reduction
from procedures.presenting import Presented
from records import checks
from records.checks import Array
from records.errors import InputError, OutOfRangeWarning
from records.oscillators import oscillator_response
from records.record import Record, require_motion

if TYPE_CHECKING:
    from pandas import DataFrame

DAMAGE_MODELS = ("displacement", "energy", "park-ang")
# As recommended by Mahmoudi and Hassanzadeh, and Fajfar's value of Park and Ang's β.
USUAL_GAMMA = 0.9
USUAL_BETA = 0.15


@dataclass(frozen=True)
class FatigueStrength(Presented):
    """The strength that a structure needs, allowing for low-cycle fatigue.

    Attributes:
        strength_g: The yield force over the weight.
        ductility: The ductility that is left after cycling.
        r: The strength reduction factor at that ductility.
        out_of_range: A sentence for each input that is outside the relation's fitted range.
    """

    strength_g: float
    ductility: float
    r: float
    out_of_range: tuple[str, ...]

    @property
    def in_range(self) -> bool:
        """Whether the R-μ-T relation was used within its fitted range."""
        return not self.out_of_range


def least_gamma(ductility: float) -> float:
    """γ of a single excursion to `ductility`."""
    mu = checks.at_least("ductility", ductility, 1)
    return math.sqrt(mu - 1) / mu


def damage_index(
    ductility: ArrayLike,
    gamma: ArrayLike,
    capacity: float,
    *,
    model: str = "park-ang",
    beta: float = USUAL_BETA,
) -> Array:
    """The damage from a response, where 1 uses up the monotonic ductility `capacity`."""
    _check(model, capacity, beta)
    mu = np.asarray(ductility, dtype=float)
    energy = (np.asarray(gamma, dtype=float) * mu) ** 2
    if model == "displacement":
        return np.maximum(mu - 1, 0) / (capacity - 1)
    if model == "energy":
        return energy / (capacity - 1)
    return (mu + beta * energy) / capacity


def equivalent_ductility(
    capacity: float,
    gamma: float = USUAL_GAMMA,
    *,
    model: str = "park-ang",
    damage: float = 1.0,
    beta: float = USUAL_BETA,
) -> float:
    """Return the ductility that is left after cycling (Fajfar 1992).

    Args:
        capacity: The ductility at failure under monotonic load; above 1.
        gamma: Fajfar's γ, the normalized hysteretic energy.
        model: The damage model: "park-ang", "energy" or "displacement".
        damage: The damage index that is accepted; 1 is failure.
        beta: The weight of energy in the Park-Ang index.
    """
    _check(model, capacity, beta)
    gamma, damage = checks.positive("gamma", gamma), checks.positive("damage", damage)
    if damage > 1:
        raise InputError(f"damage runs up to 1, which is failure; {damage:g} is past it.")
    monotonic = damage * (capacity - 1) + 1
    if model == "displacement":
        return monotonic
    if model == "park-ang":
        # The positive root of β·γ²·μ² + μ = DI·μu, in a form that also holds at β = 0.
        return 2 * damage * capacity / (1 + math.sqrt(1 + 4 * damage * capacity * beta * gamma**2))
    if gamma < least_gamma(monotonic) * (1 - 1e-12):
        warnings.warn(
            f"A γ of {gamma:g} is below that of one excursion, {least_gamma(monotonic):.3g}; "
            "the displacement model's ductility was taken instead.",
            OutOfRangeWarning,
            stacklevel=2,
        )
    return min(math.sqrt(damage * (capacity - 1)) / gamma, monotonic)


def fatigue_strength(
    sa_g: float,
    period: float,
    capacity: float,
    gamma: float = USUAL_GAMMA,
    *,
    model: str = "park-ang",
    damage: float = 1.0,
    beta: float = USUAL_BETA,
    relation: str = "nassar-krawinkler",
    hardening: float = 0.0,
    site: str = "alluvium",
    site_period: float | None = None,
) -> FatigueStrength:
    """Find the yield strength that limits the damage, allowing for low-cycle fatigue.

    Args:
        sa_g: The elastic pseudo-acceleration at `period`, in g.
        period: The elastic period, in s.
        capacity: The ductility at failure under monotonic load; above 1.
        gamma: Fajfar's γ, the normalized hysteretic energy.
        model: The damage model: "park-ang", "energy" or "displacement".
        damage: The damage index that is accepted; 1 is failure.
        beta: The weight of energy in the Park-Ang index.
        relation: The R-μ-T relation, as in `strength_reduction`.
        hardening: The stiffness after yield over the elastic stiffness.
        site: For "miranda": "rock", "alluvium" or "soft".
        site_period: For "miranda" on soft soil: the ground motion's predominant period, in s.

    Returns:
        The strength, with the ductility and the R that gave it.
    """
    mu = equivalent_ductility(capacity, gamma, model=model, damage=damage, beta=beta)
    reduction = strength_reduction(
        relation, max(mu, 1), period, hardening=hardening, site=site, site_period=site_period
    )
    # Up to a ductility of 1 the oscillator is elastic, and R is the ductility itself.
    r = reduction.r if mu > 1 else mu
    return FatigueStrength(checks.positive("sa_g", sa_g) / r, mu, r, reduction.out_of_range)


def compare_fatigue_strength(
    record: Record,
    periods: Sequence[float] | Array,
    capacity: float,
    gamma: float = USUAL_GAMMA,
    *,
    model: str = "park-ang",
    damage: float = 1.0,
    beta: float = USUAL_BETA,
    relation: str = "nassar-krawinkler",
    hardening: float = 0.0,
    site: str = "alluvium",
    site_period: float | None = None,
) -> DataFrame:
    """Design an oscillator for the record's own spectrum at each period, then run it.

    Args:
        record: The ground motion.
        periods: The oscillators' elastic periods, in s.
        capacity: The ductility at failure under monotonic load; above 1.
        gamma: Fajfar's γ, the normalized hysteretic energy.
        model: The damage model: "park-ang", "energy" or "displacement".
        damage: The damage index that is accepted; 1 is failure.
        beta: The weight of energy in the Park-Ang index.
        relation: The R-μ-T relation, as in `strength_reduction`.
        hardening: The stiffness after yield over the elastic stiffness.
        site: For "miranda": "rock", "alluvium" or "soft".
        site_period: For "miranda" on soft soil: the ground motion's predominant period, in s.

    Returns:
        A row for each period. It has the strength in g, and the assumed and computed ductility, γ
        and damage.
    """
    import pandas as pd

    require_motion(record)
    period = checks.positive_array("period", periods).ravel()
    designs = [
        fatigue_strength(
            sa_g,
            t,
            capacity,
            gamma,
            model=model,
            damage=damage,
            beta=beta,
            relation=relation,
            hardening=hardening,
            site=site,
            site_period=site_period,
        )
        for sa_g, t in zip(record.sa_g(period), period, strict=True)
    ]
    strength = [design.strength_g for design in designs]
    run = oscillator_response(record, period, strength, hardening=hardening)
    index = damage_index(run.ductility, run.gamma, capacity, model=model, beta=beta)
    return pd.DataFrame(
        {
            "period": period,
            "strength_g": strength,
            "assumed_ductility": [design.ductility for design in designs],
            "computed_ductility": run.ductility,
            "assumed_gamma": gamma,
            "computed_gamma": run.gamma,
            "assumed_damage": damage,
            "computed_damage": np.where(run.collapsed, np.inf, index),
            "in_range": [design.in_range for design in designs],
        }
    )


def _check(model: str, capacity: float, beta: float) -> None:
    if model not in DAMAGE_MODELS:
        raise InputError(f'There is no model "{model}". Choose from {", ".join(DAMAGE_MODELS)}.')
    if checks.positive("capacity", capacity) <= 1:
        raise InputError(f"capacity is a monotonic ductility above 1, not {capacity:g}.")
    checks.at_least("beta", beta, 0)
