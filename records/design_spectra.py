"""Elastic design spectra at 5% damping."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from records import checks
from records.checks import Array
from records.errors import InputError
from records.record import GRAVITY, Record
from records.showing import Numbers, Shown
from records.suite import Suite

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# S, TB, TC, TD by spectrum type and ground type (EN 1998-1:2004, tables 3.2 and 3.3).
_EUROCODE8 = {
    1: {
        "A": (1.0, 0.15, 0.4, 2.0),
        "B": (1.2, 0.15, 0.5, 2.0),
        "C": (1.15, 0.20, 0.6, 2.0),
        "D": (1.35, 0.20, 0.8, 2.0),
        "E": (1.4, 0.15, 0.5, 2.0),
    },
    2: {
        "A": (1.0, 0.05, 0.25, 1.2),
        "B": (1.35, 0.05, 0.25, 1.2),
        "C": (1.5, 0.10, 0.25, 1.2),
        "D": (1.8, 0.10, 0.30, 1.2),
        "E": (1.6, 0.05, 0.25, 1.2),
    },
}
# T0, Ts, then (S, S0) for low to moderate hazard and for high hazard.
_STANDARD2800 = {
    "I": (0.10, 0.4, (1.5, 1.0), (1.5, 1.0)),
    "II": (0.10, 0.5, (1.5, 1.0), (1.5, 1.0)),
    "III": (0.15, 0.7, (1.75, 1.1), (1.75, 1.1)),
    "IV": (0.15, 1.0, (2.25, 1.3), (1.75, 1.1)),
}


@dataclass(frozen=True)
class DesignSpectrum(Shown):
    """A 5%-damped spectrum, made by `asce7_spectrum` and its like.

    Attributes:
        name: What figures call it.
        corner_period: The end of the plateau in s: Ts, or Eurocode 8's Tc.
    """

    name: str
    corner_period: float
    _shape: Callable[..., Array] = field(repr=False)
    _parameters: tuple[Any, ...]
    _factor: float = 1.0
    _period_range: tuple[float, float] = field(default=(0.0, np.inf), repr=False)

    @overload
    def sa_g(self, periods: float) -> float: ...
    @overload
    def sa_g(self, periods: Sequence[float] | Array) -> Array: ...
    def sa_g(self, periods: Any) -> Any:
        """Return the pseudo-acceleration in g.

        Args:
            periods: One period or many, in s.
        """
        periods = checks.array_at_least("period", periods, 0)
        shortest, longest = self._period_range
        outside = periods[(periods < shortest * (1 - 1e-9)) | (periods > longest * (1 + 1e-9))]
        if outside.size:
            raise InputError(
                f"The spectrum's table runs from {shortest:g} to {longest:g} s, and a value is "
                f"needed at {outside[0]:.3g} s. Extend the table."
            )
        return checks.float_if_scalar(self._factor * self._shape(periods, *self._parameters))

    @overload
    def sd(self, periods: float) -> float: ...
    @overload
    def sd(self, periods: Sequence[float] | Array) -> Array: ...
    def sd(self, periods: Any) -> Any:
        """Return the spectral displacement in m.

        Args:
            periods: One period or many, in s.
        """
        acceleration = self.sa_g(periods) * GRAVITY
        return checks.float_if_scalar(acceleration * (np.asarray(periods) / (2 * np.pi)) ** 2)

    def scaled(self, factor: float) -> DesignSpectrum:
        """Return the same shape at another level.

        Args:
            factor: Such as 1.5, from the design level to the maximum level.
        """
        factor = checks.positive("scale factor", factor)
        return replace(self, name=f"{factor:g} × {self.name}", _factor=self._factor * factor)

    def plot(self, ax: Axes | None = None, *, label: str | None = None) -> Axes:
        """Draw the pseudo-acceleration against the period.

        Args:
            ax: Where to draw. By default a new figure.
            label: The curve's name in the legend.

        Returns:
            The axes.
        """
        from records.plots import plot_design_spectrum

        return plot_design_spectrum(self, ax, label=label)

    def _main_numbers(self) -> Numbers:
        shortest, longest = self._period_range
        periods = [period for period in (0.2, 1.0) if shortest <= period <= longest]
        ordinates = {f"Sa({period:g} s)": f"{self.sa_g(period):.3g} g" for period in periods}
        return {"name": self.name, **ordinates, "corner period": f"{self.corner_period:.3g} s"}


def asce7_spectrum(sds: float, sd1: float, tl: float = 8.0) -> DesignSpectrum:
    """Return the two-period spectrum of ASCE 7, which is also FEMA 356's.

    Args:
        sds: The spectral acceleration at short periods, in g.
        sd1: The spectral acceleration at 1 s, in g.
        tl: The long-period transition, in s.
    """
    sds, sd1 = checks.positive("sds", sds), checks.positive("sd1", sd1)
    ts = sd1 / sds
    tl = checks.at_least("tl", tl, ts)
    name = f"ASCE 7 (SDS = {sds:.3g} g, SD1 = {sd1:.3g} g)"
    return DesignSpectrum(name, ts, _newmark_shape, (0.4 * sds, sds, 0.2 * ts, ts, tl))


def eurocode8_spectrum(ag_g: float, ground: str, kind: int = 1) -> DesignSpectrum:
    """Return the horizontal elastic spectrum of EN 1998-1:2004.

    Args:
        ag_g: The design acceleration on ground of type A, in g.
        ground: The ground type, "A" to "E".
        kind: The type of spectrum, 1 or 2.
    """
    ag_g = checks.positive("ag_g", ag_g)
    if kind not in _EUROCODE8:
        raise InputError(f"Eurocode 8 has spectra of kind 1 and 2, not {kind!r}.")
    letter = str(ground).strip().upper()
    if letter not in _EUROCODE8[kind]:
        raise InputError(f"Eurocode 8's ground types are A, B, C, D and E, not {ground!r}.")
    s, tb, tc, td = _EUROCODE8[kind][letter]
    name = f"Eurocode 8 type {kind} (ag = {ag_g:g} g, ground {letter})"
    return DesignSpectrum(name, tc, _newmark_shape, (ag_g * s, 2.5 * ag_g * s, tb, tc, td))


def standard2800_spectrum(a: float, soil: str | int, edition: int = 4) -> DesignSpectrum:
    """Return the spectrum A·B of Iran's Standard 2800.

    Args:
        a: The design base acceleration, in g.
        soil: The soil type, "I" to "IV" or 1 to 4.
        edition: 3 or 4.
    """
    a = checks.positive("a", a)
    numeral = str(soil).strip().upper()
    numeral = dict(zip("1234", _STANDARD2800, strict=True)).get(numeral, numeral)
    if numeral not in _STANDARD2800:
        raise InputError(f"Standard 2800's soil types are I, II, III and IV, not {soil!r}.")
    if edition not in (3, 4):
        raise InputError(f"The edition of Standard 2800 must be 3 or 4, not {edition!r}.")
    t0, ts, moderate, high = _STANDARD2800[numeral]
    s, s0 = high if a > 0.25 else moderate
    name = f"Standard 2800, edition {edition} (A = {a:g}, soil {numeral})"
    if edition == 3:
        return DesignSpectrum(name, ts, _standard2800_third, (a, a * (s + 1), t0, ts))
    n_max = 1.7 if a > 0.25 else 1.4
    return DesignSpectrum(name, ts, _standard2800_fourth, (a * s0, a * (s + 1), t0, ts, n_max))


def table_spectrum(
    periods: Sequence[float] | Array,
    sa_g: Sequence[float] | Array,
    corner_period: float | None = None,
) -> DesignSpectrum:
    """Return straight lines between your own points. They are never extended past the table.

    Args:
        periods: Rising periods, in s.
        sa_g: The pseudo-acceleration at each, in g.
        corner_period: The end of the plateau, in s. By default, a 1/T curve is drawn through the
            last point within 10% of the peak, and the corner is where it reaches the peak.
    """
    t, sa = checks.array_at_least("periods", periods, 0), checks.positive_array("sa_g", sa_g)
    if t.ndim != 1 or t.shape != sa.shape or t.size < 2:
        raise InputError(
            "A spectrum's table needs two or more periods and one sa_g for each; "
            f"this one has {t.size} and {sa.size}."
        )
    if (backward := np.flatnonzero(np.diff(t) <= 0)).size:
        before, after = t[backward[0] : backward[0] + 2]
        raise InputError(f"A spectrum's periods must increase, but {after:g} follows {before:g}.")
    if corner_period is None:
        last = np.flatnonzero(sa >= 0.9 * sa.max())[-1]
        corner_period = float(t[last] * sa[last] / sa.max()) or float(t[1])
    return DesignSpectrum(
        "Tabulated spectrum",
        checks.positive("corner_period", corner_period),
        np.interp,
        (tuple(t.tolist()), tuple(sa.tolist())),
        _period_range=(float(t[0]), float(t[-1])),
    )


def smoothed_spectrum(
    suite: Iterable[Record], periods: Sequence[float] | Array | None = None
) -> DesignSpectrum:
    """Return the FEMA 356 shape through a suite's mean spectrum.

    The plateau is 0.9 of the mean's peak, and the 1/T branch meets the mean at 1 s.

    Args:
        suite: The records.
        periods: Where the peak is sought, in s. By default, 300 periods from 0.04 to 4 s.
    """
    records = Suite(suite)
    grid = np.geomspace(0.04, 4, 300) if periods is None else periods
    plateau = 0.9 * records.sa_g(grid).mean(axis=0).max()
    at_one_second = records.sa_g(1.0).mean()
    name = f"Smoothed mean (SS = {plateau:.3g} g, S1 = {at_one_second:.3g} g)"
    return replace(asce7_spectrum(plateau, at_one_second), name=name)


def _newmark_shape(
    t: Array, start: float, plateau: float, t0: float, ts: float, tl: float
) -> Array:
    """A ramp, then constant acceleration, velocity and displacement in turn."""
    ramp = np.interp(t, [0, t0], [start, plateau])
    return ramp * ts / np.maximum(t, ts) * tl / np.maximum(t, tl)


def _standard2800_third(t: Array, start: float, plateau: float, t0: float, ts: float) -> Array:
    return np.interp(t, [0, t0], [start, plateau]) * (ts / np.maximum(t, ts)) ** (2 / 3)


def _standard2800_fourth(
    t: Array, start: float, plateau: float, t0: float, ts: float, n_max: float
) -> Array:
    b1 = np.interp(t, [0, t0], [start, plateau]) * ts / np.maximum(t, ts)
    return b1 * np.interp(t, [ts, 4], [1, n_max])
