"""Lognormal fragility by maximum likelihood, from exact and censored capacities (Baker 2015)."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from osmodels.errors import AnalysisError
from procedures.presenting import Presented, report
from records import checks
from records.errors import InputError, OutOfRangeWarning

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from records.hazard import HazardCurve

# With no scatter to fit, bounds this close together still give a median.
_NARROW = 1.11
_FEW_RECORDS = 10
_WEAKER = "add a lower stripe, or raise fill"


@dataclass(frozen=True, eq=False, kw_only=True)
class Fragility(Presented):
    """The lognormal chance of reaching a limit.

    Attributes:
        name: The limit's name.
        median: In g. NaN where the runs do not give it.
        dispersion: The standard deviation of the logarithm. NaN where the runs do not give it.
        note: Why there is no fit, or why it is weak.
        failed_runs: The number of runs that gave no result.
        median_range: The median if every failed run had exceeded the limit, and if none had.
        im_label: The intensity measure's name.
        lower_g: For each record, an intensity below its capacity.
        upper_g: For each record, an intensity that reached the limit; infinite if none did.
    """

    name: str
    median: float
    dispersion: float
    note: str
    failed_runs: int
    median_range: tuple[float, float]
    im_label: str = field(repr=False)
    lower_g: np.ndarray = field(repr=False)
    upper_g: np.ndarray = field(repr=False)

    @property
    def records(self) -> int:
        """The number of records in the fit."""
        return len(self.lower_g)

    @property
    def censored(self) -> int:
        """The number of records that were never seen to reach the limit."""
        return int(np.isinf(self.upper_g).sum())

    def _require_fit(self, purpose: str) -> None:
        if math.isnan(self.dispersion):
            raise AnalysisError(f"no {purpose}: {self.note}")

    def probability(self, im_g: ArrayLike) -> Any:
        """Return the probability of reaching the limit.

        Args:
            im_g: One intensity or many, in g.
        """
        from scipy.special import ndtr

        self._require_fit("probability")
        with np.errstate(divide="ignore"):
            ratio = np.log(checks.array_at_least("im_g", im_g, 0) / self.median)
        return checks.float_if_scalar(ndtr(ratio / self.dispersion))

    def confidence(self, level: float = 0.9, *, samples: int = 2000) -> "pd.DataFrame":
        """Percentile bootstrap intervals, over the records, for the median and the dispersion.

        A resample that cannot be fitted counts against both ends, and an end that such resamples
        decide is NaN.

        Args:
            level: The intervals' confidence, as a ratio.
            samples: The number of resamples.

        Returns:
            The rows `median` (in g) and `dispersion`, with the columns `low` and `high`.
        """
        import pandas as pd

        if not 0 < level < 1:
            raise InputError(f"level is a ratio such as 0.9 for 90%, not {level}")
        if not isinstance(samples, int | np.integer) or not 100 <= samples <= 100_000:
            raise InputError(f"samples must be a whole number from 100 to 100,000, not {samples!r}")
        ends = np.full((2, 2), np.nan)
        if not math.isnan(self.dispersion):
            fits = self._refits(samples)
            rank = int((1 - level) / 2 * samples)
            ends[:, 0] = np.sort(np.where(np.isnan(fits), -np.inf, fits))[:, rank]
            ends[:, 1] = np.sort(np.where(np.isnan(fits), np.inf, fits))[:, -1 - rank]
            ends[np.isinf(ends)] = np.nan
        return pd.DataFrame(ends, index=["median", "dispersion"], columns=["low", "high"])

    def _refits(self, samples: int) -> np.ndarray:
        chances = np.full(self.records, 1 / self.records)
        counts = np.random.default_rng(0).multinomial(self.records, chances, samples)
        return np.array(fit_counted(self.lower_g, self.upper_g, counts))

    def annual_rate(self, im_g: "ArrayLike | HazardCurve", rate: ArrayLike | None = None) -> float:
        """Return the mean annual rate of reaching the limit. It warns of a curve that is too short.

        Args:
            im_g: A curve from `records.read_hazard`, or its intensities in g. It must be in this
                fragility's own measure and period.
            rate: With intensities, the annual rate at which each is exceeded.
        """
        from procedures.assessment.hazard import annual_rate
        from records.hazard import HazardCurve

        self._require_fit("annual rate")
        if isinstance(im_g, HazardCurve) != (rate is None):
            raise InputError("give a curve from records.read_hazard, or both im_g and rate")
        points: Any = im_g, rate
        hazard = im_g if isinstance(im_g, HazardCurve) else HazardCurve(*points)
        found = annual_rate(self.median, self.dispersion, hazard)
        for doubt in found.doubts:
            warnings.warn(doubt, OutOfRangeWarning, stacklevel=2)
        return found.value

    def plot(self, ax: "Axes | None" = None, *, label: str | None = None) -> "Axes":
        """Draw the fit over the share of the records that reached the limit.

        Args:
            ax: Where to draw. By default a new figure.
            label: The curve's name in the legend.

        Returns:
            The axes.
        """
        return report.plot_fragility(self, ax, label=label)


def fit_fragility(
    lower_g: ArrayLike,
    upper_g: ArrayLike | None = None,
    *,
    name: str = "Collapse",
    im_label: str = "Intensity",
    failed_runs: int = 0,
    extremes: Sequence[np.ndarray] = (),
) -> Fragility:
    """Fit capacities that lie between `lower_g` and `upper_g`, or are exactly `lower_g`.

    A record that never reached the limit has an infinite `upper_g`; one that always did, a
    `lower_g` of zero. `extremes` are the bounds with the failed runs counted one way and the other.
    """
    lower = checks.array_at_least("lower_g", lower_g, 0).ravel()
    upper = lower if upper_g is None else np.asarray(upper_g, dtype=float).ravel()
    if not lower.size or upper.shape != lower.shape or not np.all((upper >= lower) & (upper > 0)):
        raise InputError("give each record a lower_g and a positive upper_g that is no smaller")
    median, dispersion = _fit_once(lower, upper)
    least, most = [_fit_once(*bounds.T)[0] for bounds in extremes] or (median, median)
    if not math.isnan(median):  # a lognormal's median need not follow each record's capacity
        least, most = float(np.minimum(least, median)), float(np.maximum(most, median))
    return Fragility(
        name=name,
        median=median,
        dispersion=dispersion,
        note=_why_no_fit(lower, upper) if math.isnan(dispersion) else _caution(lower, upper),
        failed_runs=failed_runs,
        median_range=(least, most),
        im_label=im_label,
        lower_g=lower,
        upper_g=upper,
    )


def _caution(lower: np.ndarray, upper: np.ndarray) -> str:
    count, reached = len(upper), int(np.isfinite(upper).sum())
    if 2 * reached < count:
        return f"only {reached} of {count} records reached the limit: the median is extrapolated"
    if 2 * (early := int(((lower == 0) & np.isfinite(upper)).sum())) > count:
        return (
            f"{early} of {count} records were past the limit in their weakest run: the median is "
            f"extrapolated; {_WEAKER}"
        )
    few = f"with only {count} records the fit is rough, and its confidence intervals are too narrow"
    return few if count < _FEW_RECORDS else ""


def _why_no_fit(lower: np.ndarray, upper: np.ndarray) -> str:
    if np.isinf(upper).all():
        if not lower.any():
            return "no run converged"
        return f"no record reached the limit, at up to {lower.max():.3g} g"
    if not lower.any():
        least = upper.min()
        return f"every record was past the limit in its weakest run, from {least:.3g} g; {_WEAKER}"
    if len(lower) == 1:
        return "one record gives no dispersion"
    if 2 * (reached := int(np.isfinite(upper).sum())) < len(upper):
        return f"only {reached} of {len(upper)} records reached the limit; run higher intensities"
    return "the runs do not tell the records' capacities apart; add records or intensities"


def _fit_once(lower: np.ndarray, upper: np.ndarray) -> tuple[float, float]:
    median, dispersion = fit_counted(lower, upper, np.ones((1, len(lower))))
    return float(median[0]), float(dispersion[0])


def fit_counted(
    lower: np.ndarray, upper: np.ndarray, counts: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The median and dispersion for each row of `counts`, which says how often a record counts."""
    with np.errstate(all="ignore"):
        low, high = np.log(lower), np.log(upper)
        # If one value suits every record, the likelihood has no peak: it grows as scatter shrinks.
        highest_low = np.where(counts > 0, low, -np.inf).max(axis=1)
        lowest_high = np.where(counts > 0, high, np.inf).min(axis=1)
        scattered = highest_low > lowest_high + 1e-9
        # That value is a median only if half the records lie close on each side of it.
        least, most = -_halfway(-low, counts), _halfway(high, counts)
        narrow = ~scattered & (most - least <= math.log(_NARROW))
        median = np.where(narrow, np.exp((least + most) / 2), np.nan)
        dispersion = np.full(len(counts), np.nan)
        if scattered.any():
            mean, dispersion[scattered] = _newton(low, high, counts[scattered])
            median[scattered] = np.exp(mean)
    return median, dispersion


def _halfway(values: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """For each row of `counts`, the least value that half the records do not exceed."""
    order = np.argsort(values)
    running = counts[:, order].cumsum(axis=1)
    return values[order][(2 * running >= running[:, -1:]).argmax(axis=1)]


def _newton(low: np.ndarray, high: np.ndarray, counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean and deviation of a censored normal sample, for all the rows of `counts` at once.

    The log-likelihood is concave in mean/deviation and 1/deviation (Burridge 1981), so Newton's
    method with halved steps finds its one peak.
    """
    known = np.concatenate([low[np.isfinite(low)], high[np.isfinite(high)]])
    center, spread = known.mean(), np.ptp(known) / 2
    low, high = (low - center) / spread, (high - center) / spread
    point = np.tile([0.0, 1.0], (len(counts), 1))
    value, step = _likelihood(point, low, high, counts)
    for _ in range(200):
        active = np.flatnonzero(np.abs(step).max(axis=1) > 1e-9)
        if not len(active):
            break
        trial = point[active] + step[active]
        trial_value, trial_step = _likelihood(trial, low, high, counts[active])
        better = trial_value >= value[active] - 1e-11
        step[active[~better]] /= 2
        moved = active[better]
        point[moved], value[moved] = trial[better], trial_value[better]
        step[moved] = trial_step[better]
    # Runs that show no rise with intensity have their peak at an infinite deviation.
    point[~(np.abs(step).max(axis=1) <= 1e-6) | (point[:, 1] < 1e-3)] = np.nan
    return center + spread * point[:, 0] / point[:, 1], spread / point[:, 1]


def _likelihood(
    point: np.ndarray, low: np.ndarray, high: np.ndarray, counts: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The log-likelihood and the Newton step, where a standard score is b·x − a at (a, b)."""
    from scipy.special import log_ndtr

    a, b = point[:, :1], np.where(point[:, 1:] > 0, point[:, 1:], np.nan)
    exact = high - low < 1e-6
    below, above = b * low - a, b * high - a
    flip = below + above > 0  # work in the lower tail, where small chances keep their digits
    near, far = log_ndtr(np.where(flip, -below, above)), log_ndtr(np.where(flip, -above, below))
    log_chance = near + np.log1p(-np.exp(far - near))
    # Each end's density over the chance of the interval. An end at infinity adds nothing.
    p, q = (np.exp(-(z**2) / 2 - log_chance) / math.sqrt(2 * math.pi) for z in (below, above))
    x, y = np.where(np.isfinite(low), low, 0), np.where(np.isfinite(high), high, 0)
    u, v = b * x - a, b * y - a
    by_a, by_b = p - q, q * y - p * x
    terms = [
        (log_chance, np.log(b) - u**2 / 2),
        (by_a, u),
        (by_b, 1 / b - u * x),
        (u * p - v * q - by_a**2, -1.0),
        (v * q * y - u * p * x - by_a * by_b, x),
        (u * p * x**2 - v * q * y**2 - by_b**2, -1 / b**2 - x**2),
    ]
    value, ga, gb, haa, hab, hbb = (
        np.where(counts > 0, counts * np.where(exact, point_term, interval_term), 0).sum(axis=1)
        for interval_term, point_term in terms
    )
    step = np.column_stack([hab * gb - hbb * ga, hab * ga - haa * gb])
    return value, step / (haa * hbb - hab**2)[:, None]
