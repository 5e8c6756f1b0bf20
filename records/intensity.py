"""Measures of a record's intensity and duration."""

from dataclasses import dataclass

import numpy as np

from records import checks
from records.checks import Array
from records.errors import InputError
from records.record import GRAVITY, Record, require_motion, running_integral
from records.showing import Numbers, Shown


@dataclass(frozen=True)
class IntensityMeasures(Shown):
    """Measures of one record's intensity and duration.

    Attributes:
        pga_g: Peak ground acceleration, in g.
        pgv: Peak ground velocity, in m/s.
        pgd: Peak ground displacement, in m.
        arias_intensity: In m/s (Arias 1970).
        cav: Cumulative absolute velocity, in m/s.
        duration_5_75: The time from 5% to 75% of the Arias intensity, in s.
        duration_5_95: The time from 5% to 95% of it, in s.
    """

    pga_g: float
    pgv: float
    pgd: float
    arias_intensity: float
    cav: float
    duration_5_75: float
    duration_5_95: float

    def _main_numbers(self) -> Numbers:
        return {
            "PGA": f"{self.pga_g:.3g} g",
            "PGV": f"{self.pgv:.3g} m/s",
            "PGD": f"{self.pgd:.3g} m",
            "Arias intensity": f"{self.arias_intensity:.3g} m/s",
            "CAV": f"{self.cav:.3g} m/s",
            "duration, 5 to 75%": f"{self.duration_5_75:.3g} s",
            "duration, 5 to 95%": f"{self.duration_5_95:.3g} s",
        }


def intensity_measures(record: Record) -> IntensityMeasures:
    """Return a record's peaks, Arias intensity, CAV and durations.

    Args:
        record: The ground motion. It is not corrected, so PGV and PGD include any baseline drift.
    """
    return IntensityMeasures(
        pga_g=record.pga_g,
        pgv=peak_velocity(record),
        pgd=float(np.abs(record.displacement).max()),
        arias_intensity=float(_arias_history(record)[-1]),
        cav=float(running_integral(np.abs(record.acceleration), record.dt)[-1]),
        duration_5_75=significant_duration(record, 0.05, 0.75),
        duration_5_95=significant_duration(record, 0.05, 0.95),
    )


def peak_velocity(record: Record) -> float:
    return float(np.abs(record.velocity).max())


def significant_duration(record: Record, start: float = 0.05, end: float = 0.95) -> float:
    """Return the seconds between two fractions of the Arias intensity (Trifunac and Brady 1975).

    Args:
        record: The ground motion.
        start: The first fraction, from 0 to 1.
        end: The second fraction.
    """
    if not 0 <= start < end <= 1:
        raise InputError(f"start and end are rising fractions from 0 to 1, not {start} and {end}.")
    require_motion(record)
    history = _arias_history(record)
    # Quiet stretches at either end hold the curve flat, and are no part of the duration.
    moving = np.flatnonzero(np.diff(history))
    part = slice(moving[0], moving[-1] + 2)
    times = np.interp([start, end], history[part] / history[-1], record.time[part])
    return float(times[1] - times[0])


def average_sa_g(record: Record, shortest: float, longest: float, damping: float = 0.05) -> float:
    """Return the geometric mean of Sa over evenly spaced periods, in g.

    Eads et al. (2015) use the range from 0.2·T to 3·T.

    Args:
        record: The ground motion.
        shortest: The shortest period of the range, in s.
        longest: The longest period of the range, in s.
        damping: The ratio to critical damping.
    """
    require_motion(record)
    return float(np.exp(np.log(record.sa_g(period_range(shortest, longest), damping)).mean()))


def period_range(shortest: float, longest: float) -> Array:
    """Evenly spaced periods, about 0.01 s apart."""
    shortest = checks.at_least("The shortest period", shortest, 0)
    if checks.positive("The longest period", longest) <= shortest:
        raise InputError(f"A range of periods must rise, not run from {shortest} to {longest} s.")
    return np.linspace(
        shortest, longest, min(max(round((longest - shortest) / 0.01), 30), 2000) + 1
    )


def _arias_history(record: Record) -> Array:
    """π/2g times the integral of a² (Arias 1970)."""
    return np.pi / (2 * GRAVITY) * running_integral(record.acceleration**2, record.dt)
