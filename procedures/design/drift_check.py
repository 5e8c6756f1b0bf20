"""A displacement-based design beside the time histories that it predicts."""

from dataclasses import dataclass, field
from os import PathLike
from typing import TYPE_CHECKING

import numpy as np

from procedures.analysis.modal import modal
from procedures.design.displacement_based import DisplacementDesign
from procedures.execution.batch import run_jobs
from procedures.execution.runs import Job, RunSummary
from procedures.presenting import Presented
from records.errors import InputError
from records.scaling import scale_to_mean
from records.suite import Suite

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class DriftCheck(Presented):
    """A design's target drift, beside the drift in time histories.

    Attributes:
        target: The story drift ratio that it was designed for.
        drift: The median of the runs' largest story drift ratios. A collapse counts as infinite. It
            is NaN if any run gave no result.
        runs: The summary of each record's run.
    """

    target: float
    drift: float
    runs: tuple[RunSummary, ...] = field(repr=False)

    def table(self) -> "pd.DataFrame":
        """Return each record's scale, status, largest drift ratio and roof displacement in m."""
        import pandas as pd

        keys = ["record", "scale", "status", "max_story_drift", "peak_roof_displacement"]
        rows = [[getattr(run, key) for key in keys] for run in self.runs]
        return pd.DataFrame(rows, columns=keys).set_index("record")


def check_drift(
    design: DisplacementDesign,
    suite: Suite,
    *,
    workers: int | None = None,
    out: str | PathLike[str] | None = None,
    accept_older: bool = False,
) -> DriftCheck:
    """Shake a displacement-based design with records scaled to its spectrum.

    Their mean spectrum matches the site's from the elastic period to the effective period.

    Args:
        design: The result of `displacement_based_design`.
        suite: The records. Use seven or more.
        workers: The number of processes; by default one for each core.
        out: A folder in which finished runs are kept, so that none is repeated.
        accept_older: Use stored runs of an older release or formula, instead of redoing them.

    Returns:
        The median drift beside the target, and the runs.
    """
    if not isinstance(design, DisplacementDesign) or design.model.site is None:
        raise InputError("expected the result of procedures.displacement_based_design")
    if not isinstance(suite, Suite):
        raise InputError("expected a suite of records; see records.read_suite and records.p695")
    periods = sorted((float(modal(design.model).periods[0]), design.period))
    scaled = scale_to_mean(suite, design.model.site.spectrum(), periods[0], periods[1], 1e-6)
    jobs = [Job(design.model, record) for record in scaled]
    runs = run_jobs(jobs, workers=workers, out=out, accept_older=accept_older)
    drifts = [np.inf if run.status == "collapsed" else run.max_story_drift for run in runs]
    return DriftCheck(design.drift, float(np.median(drifts)), tuple(runs))
