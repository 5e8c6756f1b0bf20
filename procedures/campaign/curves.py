"""The result of an IDA: a curve for each record, and what is read from them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from osmodels.model import Model
from procedures.analysis.modal import Modes, modal
from procedures.assessment.fragility import Fragility, fit_fragility
from procedures.campaign.demands import DEMANDS, Limit, limit_of, limit_states
from procedures.campaign.fits import fits_table
from procedures.campaign.method import Method
from procedures.campaign.tables import Labelled, RunTables
from procedures.execution.runs import RunSummary
from procedures.presenting import Presented, report
from records.errors import InputError
from records.hazard import HazardCurve
from records.suite import Suite

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

PERCENTILES = (16, 50, 84)
# Yielding bends a curve, so a straight line holds only between runs within this ratio of
# intensity (filling leaves about 4), or where their slopes from the origin agree within the next.
_WIDEST_GAP, _STRAIGHT = 5.0, 1.05
_LIMIT_RATIOS = "io_ratio", "ls_ratio", "cp_ratio"
_ELASTIC_DEMANDS = (
    "drift", "roof_displacement", "floor_velocity", "floor_acceleration_g", "base_shear",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Curve(Presented):
    """One record's part of an IDA.

    Attributes:
        record: The record's name.
        sa_ratio: Sa at the IDA's period, over the intensity measure.
        runs: The runs by rising intensity, in g.
    """

    record: str
    sa_ratio: float
    runs: dict[float, RunSummary] = field(repr=False)

    def capacity(
        self,
        demand: str = "drift",
        threshold: float = math.inf,
        failed_as: str | None = None,
        *,
        as_drawn: bool = False,
    ) -> tuple[float, float]:
        """Bound the lowest intensity at which the model collapses or reaches a threshold.

        Args:
            demand: A column of `runs`, such as "drift" or "park_ang".
            threshold: The demand's limit, in the demand's units.
            failed_as: Suppose that runs with no result "exceeded" the limit, or "survived" it. By
                default they are left out.
            as_drawn: Interpolate over any gap, and from the origin.

        Returns:
            The lower and upper bounds, in g. They are equal where two runs allow interpolation.
        """
        below, reached, last = 0.0, 0.0, 0.0
        for intensity, run in self.runs.items():
            if run.status == "collapsed" or (not run.converged and failed_as == "exceeded"):
                return below, intensity
            value = DEMANDS[demand](run)
            if value >= threshold:
                near = as_drawn or intensity <= _WIDEST_GAP * below
                if math.isnan(reached) or not (near or self._proportional(demand, intensity)):
                    return below, intensity
                if reached == 0 and demand in _LIMIT_RATIOS:
                    below = max(below, self._first_yield(demand, last, intensity))
                crossing = below + (intensity - below) * (threshold - reached) / (value - reached)
                return crossing, crossing
            reached, last = value, intensity
            if run.converged or failed_as == "survived":
                below = intensity
        return below, math.inf

    def _first_yield(self, demand: str, elastic: float, yielded: float) -> float:
        """The intensity at which a limit's ratio leaves zero, or 0 if the runs do not tell.

        An elastic run scales, so it is best found from the run at `elastic`, if there is one.
        """
        after = self.runs[yielded].component_peaks
        if not after or not (past := after[demand] > 0).any():
            return 0.0
        if (after["ductility"][past] <= 1).any():  # a limit on force
            return 0.0
        for intensity in filter(None, (elastic, yielded)):
            peaks = self.runs[intensity].component_peaks
            if peaks and intensity < yielded * (most := peaks["ductility"][past].max()):
                return float(intensity / most)
        return 0.0

    def _proportional(self, demand: str, intensity: float) -> bool:
        """Whether the runs up to `intensity`, over at least a doubling, rise in proportion."""
        values, intensities = (each[1:] for each in self.points(demand))
        last = np.searchsorted(intensities, max(intensity, 2 * intensities[0]))
        if demand not in _ELASTIC_DEMANDS or last == len(intensities):
            return False
        slopes = (values / intensities)[: last + 1]
        return bool(slopes.max() <= _STRAIGHT * slopes.min())

    def points(self, demand: str = "drift") -> tuple[np.ndarray, np.ndarray]:
        """Trace the curve from the origin to the last survival below the first collapse.

        Args:
            demand: A column of `runs`, such as "drift" or "park_ang".

        Returns:
            The demands, and the intensities in g.
        """
        top, _ = self.capacity()
        survived = {im: run for im, run in self.runs.items() if im <= top and run.converged}
        values = [DEMANDS[demand](run) for run in survived.values()]
        return np.array([0.0, *values]), np.array([0.0, *survived])


@dataclass(frozen=True, eq=False, kw_only=True)
class IDA(RunTables):
    """The runs of an IDA. Its tables are `runs`, `stories` and `components`.

    Attributes:
        model: The model.
        suite: The records, before scaling.
        method: The arguments of `ida` that chose the intensities.
        period: The period at which Sa is taken, in s.
        curves: Each record's runs. Their intensities are in g, in the measure `im`.
        runs_reused: The number of runs that came from the store.
    """

    model: Model = field(repr=False)
    suite: Suite
    method: "Method" = field(repr=False)
    period: float
    curves: tuple[Curve, ...] = field(repr=False)
    runs_reused: int
    _modes: Modes | None = field(default=None, repr=False)

    @property
    def modes(self) -> Modes:
        """The model's modes, with its `structure`."""
        return self._modes or modal(self.model)

    @property
    def im(self) -> str:
        """The intensity measure: "sa", "pga" or "avg-sa"."""
        return self.method.im

    @property
    def im_label(self) -> str:
        """The intensity measure with its period, as figures name it."""
        return self.method.im_label(self.period)

    @property
    def limits(self) -> tuple[str, ...]:
        """The named limit states that the runs can tell."""
        return limit_states(self.summaries)

    def _labelled(self) -> Sequence[Labelled]:
        return [
            ({"record": curve.record, "im_g": intensity, "sa_g": intensity * curve.sa_ratio}, run)
            for curve in self.curves
            for intensity, run in curve.runs.items()
        ]

    def _sa_period(self) -> float:
        return self.period

    def _require_whole_stripes(self) -> None:
        if self.method.stripes_g is None:
            raise InputError(
                "hunt and fill runs each record at its own intensities, so the runs at one of them "
                "would bias a loss; use ida(stripes_g=...), or time_histories(sa_g=...)"
            )

    @property
    def collapse_sa_g(self) -> dict[str, float]:
        """Sa at `period` in each record's lowest run that collapsed; NaN if none did."""
        lowest = {curve.record: curve.capacity()[1] * curve.sa_ratio for curve in self.curves}
        return {name: sa if sa < math.inf else math.nan for name, sa in lowest.items()}

    def capacities(self, limit: str = "collapse", threshold: float | None = None) -> "pd.DataFrame":
        """Bound the intensity at which each record reaches a limit.

        Args:
            limit: "collapse", "io", "ls" or "cp", or a demand among the columns of `runs`.
            threshold: The demand's limit, in the demand's units.

        Returns:
            A row for each record, with the bounds `lower_g` and `upper_g`.
        """
        import pandas as pd

        bounds = self._bounds(limit_of(limit, threshold, self.summaries))
        columns: dict[str, Any] = {
            "record": [curve.record for curve in self.curves],
            "lower_g": bounds[:, 0],
            "upper_g": bounds[:, 1],
            "failed_runs": [sum(not r.converged for r in c.runs.values()) for c in self.curves],
        }
        return pd.DataFrame(columns)

    def fragility(
        self, limit: str = "collapse", threshold: float | None = None, *, as_sa: bool = False
    ) -> Fragility:
        """Fit a lognormal fragility to the records' capacities. A collapse exceeds every limit.

        Args:
            limit: "collapse", "io", "ls" or "cp", or a demand among the columns of `runs`.
            threshold: The demand's limit in SI units, as in `fragility("drift", 0.02)`.
            as_sa: Give it in Sa at `period`, whatever the IDA's own measure.

        Returns:
            The fit, with its median in g.
        """
        chosen = limit_of(limit, threshold, self.summaries)
        factor = np.array([[curve.sa_ratio if as_sa else 1.0] for curve in self.curves])
        failed = sum(not run.converged for run in self.summaries)
        supposed = ("exceeded", "survived") if failed else ()
        return fit_fragility(
            *(self._bounds(chosen) * factor).T,
            name=chosen.name,
            im_label=f"Sa({self.period:.2f} s)" if as_sa else self.im_label,
            failed_runs=failed,
            extremes=[self._bounds(chosen, way) * factor for way in supposed],
        )

    def fragilities(self, hazard: HazardCurve | None = None) -> "pd.DataFrame":
        """Return a row for each limit state that the model has, with 90% bootstrap intervals.

        Args:
            hazard: Adds the columns `annual_rate` and `rate_note`. See `records.read_hazard`.
        """
        fits = {limit: self.fragility(limit) for limit in self.limits}
        return fits_table(fits, self.im, self.period, hazard)

    def percentiles(self, demand: str = "drift") -> "pd.DataFrame":
        """Find the 16, 50 and 84% intensities at which each value of a demand is first reached.

        Args:
            demand: A column of `runs`, such as "drift" or "park_ang".

        Returns:
            The intensities in g, with a row for each value. A percentile is NaN if it depends on a
            record that was not run up to that intensity.
        """
        import pandas as pd

        limit_of(demand, 0.01, self.summaries)  # refuses an unknown one
        end = self.method.settings.collapse_drift
        if demand != "drift":
            end = max(np.nanmax(curve.points(demand)[0]) for curve in self.curves)
        levels = np.linspace(0, end, 101)
        rows = [np.zeros(len(PERCENTILES))]
        for level in levels[1:]:
            bounds = [c.capacity(demand, level or math.inf, as_drawn=True) for c in self.curves]
            lower, upper = np.transpose(bounds)
            # A narrow bracket stands for its middle. A wide one may lie anywhere within it.
            narrow = upper <= lower * self._widest_bracket
            middle = np.sqrt(lower * np.where(narrow, upper, 0))
            least, most = (
                np.percentile(np.where(narrow, middle, np.minimum(bound, 1e30)), PERCENTILES)
                for bound in (lower, upper)
            )
            rows.append(np.where(most <= least * self._widest_bracket, (least + most) / 2, np.nan))
        names = [f"p{percent}_g" for percent in PERCENTILES]
        return pd.DataFrame(rows, columns=names, index=pd.Index(levels, name=demand))

    def plot(
        self,
        ax: "Axes | None" = None,
        *,
        demand: str = "drift",
        us: bool = False,
        label: str | None = None,
    ) -> "Axes":
        """Draw each record's curve of `demand`, with the percentiles.

        Args:
            ax: Where to draw. By default a new figure.
            demand: A column of `runs`, such as "drift" or "park_ang".
            us: Show US units.
            label: The curve's name in the legend.

        Returns:
            The axes.
        """
        return report.plot_ida(self, ax, demand=demand, us=us, label=label)

    @property
    def _widest_bracket(self) -> float:
        """The ratio of bounds that the method leaves when at most one run in a row fails."""
        if (stripes := self.method.stripes_g) is None:
            return (1 + self.method.tolerance) ** 2
        return float(np.max(np.divide(stripes[1:], stripes[:-1]), initial=1.0)) * (1 + 1e-9)

    def _bounds(self, limit: Limit, failed_as: str | None = None) -> np.ndarray:
        return np.array([c.capacity(limit.demand, limit.threshold, failed_as) for c in self.curves])
