"""A rocking frame's peak rotation by the energy method of Abdolmohammadi et al. (2022)."""

import math
import warnings
from dataclasses import dataclass

import numpy as np

from osmodels.model import Model
from osmodels.units import g
from procedures.closed_form.r_mu_t import energy_factor, strength_reduction
from procedures.closed_form.rocking_backbone import (
    Direction,
    RockingBackbone,
    as_rocking_frame,
    rocking_backbone,
)
from procedures.presenting import Presented
from records import checks
from records.design_spectra import DesignSpectrum
from records.errors import InputError, OutOfRangeWarning

_LARGEST_ROTATION = 0.2  # small-angle mechanics end here
_TRIALS = 200


class NoSolutionError(InputError):
    """The frame, or the method, cannot take the shaking that was asked about."""


@dataclass(frozen=True, kw_only=True)
class RockingEnergy(Presented):
    """The rotation at which the internal `work` adds up to `external_work`.

    Attributes:
        relation: The name of the R-μ-T relation.
        rotation: The peak base rotation, in rad.
        roof_displacement: The rigid frame's peak roof displacement, in m.
        period: That of the rigid frame on its tendon and its elastic fuse, in s.
        sa_g: The spectral acceleration at that period, in g.
        ductility: The rotation over that at which the fuse yields.
        r: The strength reduction factor.
        energy_factor: The share of the elastic input energy that is needed, γ.
        external_work: In J.
        work: The work of the tendon, the fuse, the frame's weight and the leaning weight, in J.
        tendon_elastic: Whether the tendon stays below yield.
        self_centering: The restoring moment over the fuse's, at the peak rotation.
        caveats: The reasons, if any, why the estimate may not hold for this frame.
    """

    relation: str
    rotation: float
    roof_displacement: float
    period: float
    sa_g: float
    ductility: float
    r: float
    energy_factor: float
    external_work: float
    work: dict[str, float]
    tendon_elastic: bool
    self_centering: float
    caveats: tuple[str, ...]

    @property
    def internal_work(self) -> float:
        """The sum of `work`, in J."""
        return sum(self.work.values())


def rocking_energy(
    model: Model,
    spectrum: DesignSpectrum | None = None,
    relation: str = "lai-biggs",
    *,
    sa_g: float | None = None,
    direction: Direction | None = None,
    warn: bool = True,
) -> RockingEnergy:
    """Estimate a rocking frame's peak rotation by the energy method (Abdolmohammadi et al. 2022).

    It is the least rotation at which the internal work equals γ·½·m·Sv². The method does not
    read the model's damping.

    Args:
        model: A rocking frame.
        spectrum: The default is that of the model's site.
        relation: The R-μ-T relation that gives γ.
        sa_g: The spectral acceleration at the method's own period in g, in place of a spectrum.
        direction: "right" or "left". The default is the weaker one.
        warn: Also give the result's `caveats` as a warning.

    Returns:
        The rotation, and every term of the balance.
    """
    from scipy.optimize import brentq

    frame = as_rocking_frame(model)
    body = rocking_backbone(frame, direction)
    if sa_g is not None and spectrum is not None:
        raise InputError("give a spectrum or sa_g, and not both")
    require_working_fuse(body)
    period, hardening = body.period, frame.fuse.hardening
    sa_g = checks.positive(
        "sa_g", spectrum_of(frame, spectrum).sa_g(period) if sa_g is None else sa_g
    )
    elastic = body.mass * (period * sa_g * g / (2 * math.pi)) ** 2 / 2
    strength_reduction(relation, 1, period, warn=False)  # refuses an unknown name

    def factor(rotation: float) -> tuple[float, float, tuple[str, ...]]:
        ductility = rotation / body.fuse_yield_rotation
        if ductility <= 1:
            return 1.0, 1.0, ()
        try:
            found = strength_reduction(relation, ductility, period, hardening=hardening, warn=False)
        except InputError as error:
            raise NoSolutionError(f"the energy balance has no solution: {error}") from None
        return found.r, energy_factor(ductility, found), found.out_of_range

    def excess(rotation: float) -> float:
        return sum(body.work(rotation).values()) - factor(rotation)[1] * elastic

    low, end = 0.0, min(body.fracture_rotation, _LARGEST_ROTATION)
    for high in np.geomspace(end / 1000, end, _TRIALS).tolist():
        if excess(high) >= 0:
            break
        if body.moment(high) <= 0:
            raise _no_solution(sa_g, f"P-delta overturns the frame at {high:.3f} rad")
        low = high
    else:
        event = "the tendon or the fuse breaks" if end < _LARGEST_ROTATION else "it has turned"
        raise _no_solution(sa_g, f"{event} at {end:.3f} rad")
    rotation = float(brentq(excess, low, high, xtol=1e-14))
    r, gamma, stretched = factor(rotation)
    caveats = (*stretched, *limit_caveats(body, rotation))
    if caveats and warn:
        message = f"The energy method with {relation}: {'; '.join(caveats)}."
        warnings.warn(message, OutOfRangeWarning, stacklevel=2)
    return RockingEnergy(
        relation=relation,
        rotation=rotation,
        roof_displacement=rotation * body.height,
        period=period,
        sa_g=sa_g,
        ductility=rotation / body.fuse_yield_rotation,
        r=r,
        energy_factor=gamma,
        external_work=gamma * elastic,
        work=body.work(rotation),
        tendon_elastic=rotation <= body.tendon_yield_rotation,
        self_centering=body.self_centering(rotation),
        caveats=caveats,
    )


def limit_caveats(body: RockingBackbone, rotation: float) -> list[str]:
    """The two checks that go with any estimate of the rotation."""
    caveats = []
    if rotation > body.tendon_yield_rotation:
        caveats.append(f"the tendon yields at {body.tendon_yield_rotation:.4f} rad")
    if (ratio := min(body.self_centering(), body.self_centering(rotation))) < 1:
        caveats.append(f"the self-centering ratio is only {ratio:.2f}")
    return caveats


def require_working_fuse(body: RockingBackbone) -> None:
    if math.isinf(body.fuse_yield_rotation):
        raise NoSolutionError(
            f"as the frame sways to the {body.direction} its fuse is at the pivot and never "
            "yields, so this method does not apply; use time histories"
        )


def spectrum_of(model: Model, spectrum: DesignSpectrum | None) -> DesignSpectrum:
    if spectrum is None and model.site is not None:
        return model.site.spectrum()
    if not isinstance(spectrum, DesignSpectrum):
        raise InputError(
            f"expected a design spectrum, not {spectrum!r}; pass one, or add a [site] table"
        )
    return spectrum


def _no_solution(sa_g: float, event: str) -> NoSolutionError:
    return NoSolutionError(
        f"the energy balance has no solution at Sa = {sa_g:.3g} g: {event} before the internal "
        "work meets the demand; use a stronger tendon or fuse"
    )
