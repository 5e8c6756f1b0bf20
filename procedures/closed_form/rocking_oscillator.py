"""A rocking frame as a flag-shaped oscillator, run through records or read from a spectrum."""

import math
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from osmodels.model import Model
from osmodels.systems.rocking.frame import RockingFrame
from procedures.closed_form.rocking_backbone import (
    as_rocking_frame,
    rocking_backbone,
)
from procedures.closed_form.rocking_energy import limit_caveats, spectrum_of
from procedures.closed_form.rocking_flag import (
    FlagOscillator,
    damping_at,
    first_push,
    flag_oscillator,
    movement,
    peaks,
)
from procedures.presenting import Presented
from records.design_spectra import DesignSpectrum
from records.errors import InputError, OutOfRangeWarning
from records.record import Record
from records.suite import Suite

# Fitted by least squares on the logarithm of the mean ductility of 400 oscillators under P695's
# far-field pairs 13 to 22. tests/verification/test_rocking_fit.py repeats the fit.
FIT = (0.698, 1.49, 5.64, 22.4)
FITTED_RANGES = {
    "ductility": (0.1, 14.3),
    "period": (0.4, 2.4),
    "hardening": (0.02, 0.25),
    "flag_height": (0.5, 0.9),
    "stiffness_ratio": (2.0, 10.0),
}
# Short of this, the higher modes and the scatter between records decide how far a base lifts.
_LEAST_DUCTILITY = 0.5


@dataclass(frozen=True, eq=False, kw_only=True)
class RockingEstimate(Presented):
    """Peaks: one for each record, or one for a spectrum. They are infinite past a fracture.

    Attributes:
        ductilities: The oscillator's peak displacements over its yield displacement.
        rotations: The peak base rotations, in rad.
        roof_displacements: The peak roof displacements, in m.
        oscillator: The oscillator that stands for the frame.
        caveats: The reasons, if any, why the estimate may not hold for this frame.
    """

    ductilities: np.ndarray
    rotations: np.ndarray
    roof_displacements: np.ndarray
    oscillator: FlagOscillator
    caveats: tuple[str, ...]

    @property
    def rotation(self) -> float:
        """The mean peak base rotation, in rad."""
        return float(self.rotations.mean())

    @property
    def roof_displacement(self) -> float:
        """The mean peak roof displacement, in m."""
        return float(self.roof_displacements.mean())


def rocking_oscillator(
    model: Model,
    shaking: Suite | Sequence[Record] | Record | DesignSpectrum | None = None,
    *,
    warn: bool = True,
) -> RockingEstimate:
    """Estimate a rocking frame's peak rotation from its flag-shaped oscillator.

    Args:
        model: A rocking frame. The oscillator takes its damping.
        shaking: Records, which are run as they are scaled; or a smooth spectrum, which gives the
            mean peak by a fitted formula. The default is the spectrum of the model's site.
        warn: Also give the result's `caveats` as a warning.

    Returns:
        The peak rotations and roof displacements.
    """
    frame = as_rocking_frame(model)
    body = rocking_backbone(frame)
    flag = flag_oscillator(frame, body)
    if isinstance(shaking, str):
        raise InputError(f"expected records or a spectrum; read {shaking!r} with records.read")
    if isinstance(shaking, Suite | Record | Sequence):
        suite = Suite([shaking] if isinstance(shaking, Record) else shaking)
        (ductilities, lifts), caveats = np.array([peaks(flag, record) for record in suite]).T, []
    else:
        ductility = _from_spectrum(flag, spectrum_of(frame, shaking))
        bent = float(first_push(flag, ductility)) / flag.stiffness_ratio
        ductilities, lifts = np.array([[ductility], [ductility - bent]])
        caveats = _out_of_range(flag, ductility)
    with np.errstate(invalid="ignore"):  # one that has overturned is infinite
        rotations = movement(flag, flag.rotation, ductilities, lifts)
        roofs = movement(flag, flag.roof, ductilities, lifts)
    if (broken := ~(rotations <= body.fracture_rotation)).any():
        rotations[broken] = roofs[broken] = np.inf
        count = f" in {broken.sum()} of {len(broken)} records" * (len(broken) > 1)
        caveats.append(f"it overturns, or breaks its tendon or fuse{count}")
    caveats += limit_caveats(body, float(rotations[~broken].max(initial=0)))
    if ductilities.mean() < _LEAST_DUCTILITY:
        caveats.append("the frame barely lifts, so its base rotation is uncertain")
    if not frame.is_light:
        caveats.append("it leaves out the energy that a heavy frame loses at each impact")
    if not _is_symmetric(frame):
        caveats.append("it takes the frame to be as weak one way as the other")
    if caveats and warn:
        message = f"The flag-shaped oscillator: {'; '.join(caveats)}."
        warnings.warn(message, OutOfRangeWarning, stacklevel=2)
    return RockingEstimate(
        ductilities=ductilities,
        rotations=rotations,
        roof_displacements=roofs,
        oscillator=flag,
        caveats=tuple(caveats),
    )


def flag_displacement(
    sd: Callable[[Any], Any], flag: FlagOscillator, ductility: Any, fit: Sequence[float] = FIT
) -> Any:
    """Return the mean peak displacement of an oscillator that reaches `ductility`, in m.

    It is the 5%-damped displacement `sd` at a period between the first and the secant one. It is
    corrected for the viscous damping, and for that which the loop stands for (Jacobsen 1960).
    """
    force, first = first_push(flag, ductility), flag.period / np.sqrt(flag.stiffness_ratio)
    period = first * (flag.period * np.sqrt(ductility / force) / first) ** fit[0]
    area = flag.flag_height * (1 - flag.hardening) * np.maximum(ductility - 1, 0)
    damping = fit[2] * area / (np.pi * ductility * force) + fit[3] * damping_at(flag, period)
    return fit[1] * sd(period) / np.sqrt(1 + damping)


def _from_spectrum(flag: FlagOscillator, spectrum: DesignSpectrum) -> float:
    """The least ductility that `flag_displacement` gives back, or infinity."""
    from scipy.optimize import brentq

    def excess(ductility: float) -> float:
        return flag_displacement(spectrum.sd, flag, ductility) / flag.yield_displacement - ductility

    low = 1e-12
    for high in np.geomspace(0.02, 300, 250).tolist():
        if flag.hardening * (high - 1) <= -1:
            break
        if excess(high) <= 0:
            return float(brentq(excess, low, high))
        low = high
    return math.inf


def _out_of_range(flag: FlagOscillator, ductility: float) -> list[str]:
    values = vars(flag) | {"ductility": ductility}
    return [
        f"{name.replace('_', ' ')} {values[name]:.3g} is outside {low:g} to {high:g}"
        for name, (low, high) in FITTED_RANGES.items()
        if math.isfinite(values[name]) and not low <= values[name] <= high
    ]


def _is_symmetric(frame: RockingFrame) -> bool:
    right, left = rocking_backbone(frame, "right"), rocking_backbone(frame, "left")
    turn = min(right.fracture_rotation, left.fracture_rotation) / 2
    return bool(np.allclose(right.flag(turn, 5)[1], left.flag(turn, 5)[1], rtol=0.01))
