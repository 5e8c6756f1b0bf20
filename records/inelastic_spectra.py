"""Constant-ductility and constant-R spectra."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from records import checks
from records.checks import Array
from records.errors import InputError
from records.oscillators import OscillatorResponse, Rule, respond
from records.record import Record, require_motion

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

# Ductility does not rise steadily as strength falls, so the search walks down from the elastic
# strength in small steps, a batch at a time, and stops at the first one that reaches the target.
SCAN_STEP = 1.04
_SCAN_BATCH = 12
_CREST_POINTS = 17
_MOST_SEARCHES = 20_000
_MOST_POINTS = 1_000_000
_LARGEST_R = 10_000
_NARROWEST_BRACKET = 1e-9

# The ductilities at values of R (one row a period) for the periods with these indices.
_Demand = Callable[[NDArray[np.intp], Array], Array]


@dataclass(frozen=True, eq=False)
class InelasticSpectrum(OscillatorResponse):
    """A response with a value for each period. Several ductilities or R have a row each.

    Attributes:
        elastic_sa_g: The pseudo-acceleration of the elastic oscillator, in g.
    """

    elastic_sa_g: Array
    _labels: tuple[str, ...]

    @property
    def r(self) -> Array:
        """The elastic strength over the yield strength."""
        return self.elastic_sa_g / self.strength_g

    def table(self) -> DataFrame:
        """Return a row for each oscillator, in the units of the attributes."""
        import pandas as pd

        return pd.DataFrame({name: np.ravel(getattr(self, name)) for name in _QUANTITIES})

    def plot(
        self, ax: Axes | None = None, quantity: str = "strength_g", *, label: str | None = None
    ) -> Axes:
        """Draw any column of `table` against the period.

        Args:
            ax: Where to draw. By default a new figure.
            quantity: The column.
            label: What the legend puts before each curve's name.

        Returns:
            The axes.
        """
        from records.plots import plot_curves

        if quantity not in _QUANTITIES:
            raise InputError(f'There is no "{quantity}". Choose from {", ".join(_QUANTITIES)}.')
        curves = np.reshape(getattr(self, quantity), (len(self._labels), -1))
        periods = np.reshape(self.period, curves.shape)[0]
        return plot_curves(periods, curves, self._labels, _QUANTITIES[quantity], ax, label=label)


_QUANTITIES = {
    "period": "Period (s)",
    "elastic_sa_g": "Elastic pseudo-acceleration (g)",
    "strength_g": "Yield strength (g)",
    "r": "Strength reduction R",
    "ductility": "Ductility",
    "sd": "Peak displacement (m)",
    "hysteretic_energy": "Hysteretic energy (J/kg)",
    "input_energy": "Input energy (J/kg)",
    "gamma": "Fajfar's γ",
}


def constant_r_spectrum(
    record: Record,
    periods: ArrayLike,
    r: ArrayLike,
    *,
    rule: Rule = "bilinear",
    damping: float = 0.05,
    hardening: float = 0.0,
    flag_height: float | None = None,
) -> InelasticSpectrum:
    """Return the response of oscillators whose strength is the elastic demand over `r`.

    Args:
        record: The ground motion.
        periods: The elastic periods, in s.
        r: The strength reduction: one value or several.
        rule: "elastic", "elastic-plastic", "bilinear", "peak-oriented" or "flag-shaped".
        damping: The ratio to critical damping at the elastic period. The coefficient is constant.
        hardening: The post-yield over the elastic stiffness. It may be negative.
        flag_height: For the flag-shaped rule, the drop from the loading to the unloading branch
            over the yield force, from 0 to 1.
    """
    period, reduction = _axes_of(record, periods, "r", checks.positive_array("r", r))
    elastic = record.sa_g(period, damping)
    strength = elastic / reduction.reshape(reduction.shape + (1,) * period.ndim)
    response = respond(record, period, strength, rule, damping, hardening, flag_height)
    return _spectrum(response, elastic, "R", reduction)


def constant_ductility_spectrum(
    record: Record,
    periods: ArrayLike,
    ductility: ArrayLike,
    *,
    rule: Rule = "bilinear",
    damping: float = 0.05,
    hardening: float = 0.0,
    flag_height: float | None = None,
    tolerance: float = 0.001,
) -> InelasticSpectrum:
    """Find the largest strength that reaches a ductility, at each period.

    Args:
        record: The ground motion.
        periods: The elastic periods, in s.
        ductility: The target: one value or several.
        rule: "elastic", "elastic-plastic", "bilinear", "peak-oriented" or "flag-shaped".
        damping: The ratio to critical damping at the elastic period. The coefficient is constant.
        hardening: The post-yield over the elastic stiffness. It may be negative.
        flag_height: For the flag-shaped rule, the drop from the loading to the unloading branch
            over the yield force, from 0 to 1.
        tolerance: The fraction by which the ductility may pass the target.

    Returns:
        The oscillators found, with the ductility that each reached. It can be further above the
        target where the response jumps, as at a collapse.
    """
    targets = checks.array_at_least("ductility", ductility, 1)
    period, targets = _axes_of(record, periods, "ductility", targets)
    tolerance = checks.positive("tolerance", tolerance)
    alpha = checks.single("hardening", checks.finite_array("hardening", hardening))
    if alpha < 0 and targets.max() >= 1 - 1 / alpha:
        raise InputError(
            f"With a hardening of {alpha:g} the strength is gone at a ductility of "
            f"{1 - 1 / alpha:.3g}. Ask for less than that."
        )
    elastic = record.sa_g(period.ravel(), damping)

    model = (rule, damping, alpha, flag_height)

    def demand(index: NDArray[np.intp], r: Array) -> Array:
        at, strength = period.ravel()[index, None], elastic[index, None] / r
        return respond(record, at, strength, *model, energies=False).ductility

    grid, scanned = _scan(demand, period.size, targets.max())
    r, reached = _first_crossings(demand, grid, scanned, targets.ravel())
    found = _narrow(demand, r, reached, targets.ravel(), tolerance)
    strength = (elastic / found).reshape(targets.shape + period.shape)
    response = respond(record, period, strength, *model)
    return _spectrum(response, elastic.reshape(period.shape), "μ", targets)


def _axes_of(record: Record, periods: ArrayLike, name: str, levels: Array) -> tuple[Array, Array]:
    require_motion(record)
    period = checks.positive_array("period", periods)
    if period.ndim > 1 or levels.ndim > 1 or not (period.size and levels.size):
        raise InputError(f"periods and {name} must each be one number or one list of numbers.")
    most = _MOST_SEARCHES if name == "ductility" else _MOST_POINTS
    checks.require_few(f"pairs of a period and {name}", period.size * levels.size, most)
    return period, levels


def _spectrum(
    response: OscillatorResponse, elastic: Array, symbol: str, levels: Array
) -> InelasticSpectrum:
    return InelasticSpectrum(
        **vars(response),
        elastic_sa_g=np.zeros_like(response.period) + elastic,
        _labels=tuple(f"{symbol} = {level:g}" for level in levels.ravel()),
    )


def _scan(demand: _Demand, count: int, target: float) -> tuple[Array, Array]:
    """A rising grid of R, and each period's ductility on it until it has reached `target`."""
    grid = np.empty(0)
    reached = np.empty((count, 0))
    pending = np.arange(count)
    while pending.size:
        if grid.size and grid[-1] > _LARGEST_R:
            raise InputError(
                f"No strength down to 1/{_LARGEST_R} of the elastic one reaches a ductility of "
                f"{target:g}. Ask for less."
            )
        # The first batches nearly always fall short, so they are run as one.
        size = _SCAN_BATCH * (1 if grid.size else 2)
        batch = SCAN_STEP ** np.arange(grid.size, grid.size + size, dtype=float)
        values = np.zeros((count, size))
        values[pending] = demand(pending, batch)
        grid, reached = np.append(grid, batch), np.hstack([reached, values])
        pending = pending[values[pending].max(axis=1) < target]
    return grid, reached


def _first_crossings(
    demand: _Demand, grid: Array, scanned: Array, targets: Array
) -> tuple[Array, Array]:
    """R and the ductility on both sides of each first crossing: [target, period, side]."""
    first = np.argmax(scanned >= targets[:, None, None], axis=-1)
    sides = np.stack([np.maximum(first - 1, 0), first], axis=-1)
    r, reached = grid[sides], scanned[np.arange(len(scanned))[:, None], sides]

    # An earlier crest that falls just short on the grid may pass the target between its points.
    crest = np.zeros(scanned.shape, bool)
    crest[:, 1:-1] = scanned[:, 1:-1] > np.maximum(scanned[:, :-2], scanned[:, 2:])
    close = scanned * SCAN_STEP**2 > targets[:, None, None]
    level, index, point = np.nonzero(crest & close & (np.arange(grid.size) < first[..., None]))
    if index.size:
        trials = np.linspace(grid[point - 1], grid[point + 1], _CREST_POINTS, axis=1)
        values = demand(index, trials)
        passing = np.argmax(values >= targets[level, None], axis=1)
        for row in np.flatnonzero(passing)[::-1]:
            pair = slice(passing[row] - 1, passing[row] + 1)
            r[level[row], index[row]] = trials[row, pair]
            reached[level[row], index[row]] = values[row, pair]
    return r, reached


def _narrow(demand: _Demand, r: Array, reached: Array, targets: Array, tolerance: float) -> Array:
    """Shrink each bracket until its far side, which reaches the target, is within tolerance."""
    while True:
        unsettled = reached[..., 1] > targets[:, None] * (1 + tolerance)
        level, index = np.nonzero(unsettled & (r[..., 1] > r[..., 0] * (1 + _NARROWEST_BRACKET)))
        if not index.size:
            return r[..., 1]
        ends, values, target = r[level, index], reached[level, index], targets[level, None]
        # Interpolation nearly always lands; the even cuts make sure of progress when it does not.
        guess = (target * (1 + tolerance / 2) - values[:, :1]) / np.diff(values)
        cuts = np.sort(np.hstack([guess, np.tile([1 / 3, 2 / 3], (index.size, 1))]))
        trials = ends[:, :1] + cuts * np.diff(ends)
        ends = np.hstack([ends[:, :1], trials, ends[:, 1:]])
        values = np.hstack([values[:, :1], demand(index, trials), values[:, 1:]])
        sides = np.argmax(values >= target, axis=1)[:, None] + [-1, 0]
        r[level, index] = np.take_along_axis(ends, sides, axis=1)
        reached[level, index] = np.take_along_axis(values, sides, axis=1)
