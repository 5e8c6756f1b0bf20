"""The whole assessment of one model."""

import math
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from pkgutil import resolve_name
from typing import TYPE_CHECKING

import records
from osmodels import units
from osmodels.model import Model
from procedures.analysis.modal import Modes
from procedures.analysis.pushover import Pushover, pushover
from procedures.analysis.time_history import COLLAPSE_DRIFT
from procedures.assessment.target_displacement import METHODS, Target, all_targets
from procedures.campaign.curves import IDA
from procedures.campaign.design_level import DesignLevel, scaled_to_site, sway_periods
from procedures.campaign.histories import run_records
from procedures.campaign.ida import as_suite, trace
from procedures.campaign.method import Method
from procedures.campaign.search import rounded
from procedures.closed_form.estimate import Estimate
from procedures.execution.runner import Runner
from procedures.execution.runs import Settings
from procedures.presenting import Presented, report
from procedures.quantities import positive_quantity
from procedures.systems import known
from records.suite import Suite

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, kw_only=True)
class Assessment(Presented):
    """The results of `assess`. A model with no [site] has no targets, estimates or design level.

    Attributes:
        pushover: The push in the first-mode pattern, to 10% roof drift or to collapse.
        targets: The target displacements, by method.
        estimates: Every closed-form estimate of the peak roof displacement.
        design_level: The time histories at the site's spectrum.
        ida: The incremental dynamic analysis. Its `period` is the one at which Sa is taken.
        remarks: Points to check before the results are used.
    """

    pushover: Pushover
    targets: dict[str, Target]
    estimates: tuple[Estimate, ...] = field(repr=False)
    design_level: DesignLevel | None
    ida: IDA = field(repr=False)
    remarks: tuple[str, ...]
    _on_targets: tuple[str, ...] = field(default=(), repr=False)  # those among the remarks

    @property
    def modes(self) -> Modes:
        """The periods and mode shapes."""
        return self.pushover.modes

    def comparison(self) -> "pd.DataFrame":
        """Return each estimate of the roof displacement beside the runs' median, in m."""
        import pandas as pd

        level = self.design_level
        table = pd.DataFrame(
            {
                "method": [estimate.method for estimate in self.estimates],
                "estimate": pd.Series([e.roof_displacement for e in self.estimates], dtype=float),
                "time_history": level.median("peak_roof_displacement") if level else math.nan,
            }
        )
        return table.assign(
            error=table["estimate"] / table["time_history"] - 1,
            note=[estimate.note for estimate in self.estimates],
        )

    def write_report(self, path: str | PathLike[str], *, us: bool = False) -> Path:
        """Write the report as one HTML file, and return its path.

        Args:
            path: The file to write.
            us: Show US units.
        """
        return report.write_html(report.assessment_report(self, us), Path(path))


def assess(
    model: Model,
    suite: Suite | None = None,
    *,
    period: float | str | None = None,
    out: str | PathLike[str] | None = None,
    workers: int | None = None,
    progress: bool = False,
    accept_older: bool = False,
    shortcuts: bool = True,
) -> Assessment:
    """Run the modes, a pushover, target displacements, design-level time histories and an IDA.

    Args:
        model: A structure of any system.
        suite: The records. The default is the 44 far-field records of FEMA P695.
        period: The period at which the records are scaled, in s, both at the design level and in
            the IDA. The default is the first period. A rocking frame sways far more slowly. Its
            records match the spectrum on average from its first period to its secant period at
            the design level, and its IDA takes Sa at that secant period.
        out: A folder in which finished runs are kept.
        workers: The number of processes. The default is one for each core.
        progress: Show a progress bar.
        accept_older: Use stored runs of an older release or formula, instead of redoing them.
        shortcuts: Allow those of `time_history` and `ida`, and use each design-level run as a
            point on its record's IDA curve, in place of two fill runs.

    Returns:
        All of the results, which `write_report` puts in one file.
    """
    suite = records.p695() if suite is None else as_suite(suite)
    chosen = None if period is None else positive_quantity("period", period, units.TIME)
    runner = Runner(out=out, workers=workers, progress=progress, accept_older=accept_older)
    with runner.started(len(suite)):
        return _assessed(model, suite, chosen, runner, shortcuts)


def _assessed(
    model: Model, suite: Suite, chosen: float | None, runner: Runner, shortcuts: bool
) -> Assessment:
    settings = Settings(shortcuts=shortcuts)
    push = pushover(model, drift=COLLAPSE_DRIFT)
    remarks = [f"The pushover curve ends early, as {push.reason}."] * (
        push.status == "not-converged"
    )
    periods = (chosen, chosen) if chosen else sway_periods(push.modes, remarks)
    targets: list[Target] = []
    estimates: list[Estimate] = []
    doubts: list[str] = []
    level = None
    if model.site is None:
        remarks.append("Add a [site] table to get target displacements and design-level runs.")
    else:
        spectrum = model.site.spectrum()
        targets, doubts = all_targets(push, spectrum)
        remarks += doubts
        scaled = scaled_to_site(suite, spectrum, periods)
        estimates = [Estimate(METHODS[target.method], target.displacement) for target in targets]
        if own := known(model).estimates:
            estimates += resolve_name(own)(model, spectrum, scaled)
        runs, _ = run_records(model, scaled, settings, runner)
        level = DesignLevel(spectrum.sa_g(periods[1]), scaled, runs, periods)
    at_first = periods[1] == rounded(push.modes.periods[0])
    method = Method(period=None if at_first else periods[1], settings=settings)
    done = level.runs if level and shortcuts else ()
    return Assessment(
        pushover=push,
        targets={target.method: target for target in targets},
        estimates=tuple(estimates),
        design_level=level,
        ida=trace({"": model}, suite, method, runner, done, push)[""],
        remarks=tuple(remarks),
        _on_targets=tuple(doubts),
    )
