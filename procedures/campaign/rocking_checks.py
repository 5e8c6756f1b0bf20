"""Each estimate of a rocking frame's peak rotation, set beside its time histories."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np

from osmodels.model import Model
from procedures.campaign.ida import as_suite
from procedures.closed_form.r_mu_t import RELATIONS
from procedures.closed_form.rocking_backbone import as_rocking_frame
from procedures.closed_form.rocking_energy import NoSolutionError, rocking_energy, spectrum_of
from procedures.closed_form.rocking_oscillator import rocking_oscillator
from procedures.execution.batch import run_jobs
from procedures.execution.runs import Job, RunSummary
from procedures.presenting import Presented
from records.design_spectra import DesignSpectrum
from records.scaling import scale_to_mean
from records.suite import Suite

if TYPE_CHECKING:
    import pandas as pd

# From the periods with the bases down to those of large rocking, in s.
MATCHED_PERIODS = (0.2, 3.0)


@dataclass(frozen=True, eq=False)
class RockingComparison(Presented):
    """A rocking frame's time histories, and the estimates of its peak rotation.

    Attributes:
        model: The frame.
        spectrum: The spectrum that the estimates read.
        suite: The records, as they were scaled to that spectrum.
        runs: One summary for each record.
    """

    model: Model = field(repr=False)
    spectrum: DesignSpectrum
    suite: Suite
    runs: tuple[RunSummary, ...] = field(repr=False)

    @property
    def unfinished(self) -> list[RunSummary]:
        """The runs that collapsed or gave no result."""
        return [run for run in self.runs if run.status != "completed"]

    @property
    def rotation(self) -> float:
        """The mean peak base rotation, in rad. NaN unless every run completed."""
        if self.unfinished:
            return math.nan
        return float(np.mean([run.peak_gauges["base rotation"] for run in self.runs]))

    def table(self) -> "pd.DataFrame":
        """Return a row for each method. Accuracy is 1 − |estimate − analysis|/analysis."""
        import pandas as pd

        methods: dict[str, Callable[..., Any]] = {
            name: partial(rocking_energy, self.model, self.spectrum, name) for name in RELATIONS
        }
        methods["flag-spectrum"] = partial(rocking_oscillator, self.model, self.spectrum)
        methods["flag-records"] = partial(rocking_oscillator, self.model, self.suite)
        rows = {}
        for name, method in methods.items():
            try:
                found = method(warn=False)
                rotation, note = found.rotation, "; ".join(found.caveats)
            except NoSolutionError as error:
                rotation, note = math.nan, str(error)
            rotation = rotation if math.isfinite(rotation) else math.nan
            miss = rotation / self.rotation - 1 if self.rotation else math.nan
            rows[name] = {
                "rotation": rotation,
                "time_history": self.rotation,
                "error": miss,
                "accuracy": 1 - abs(miss),
                "note": note,
            }
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("method")


def compare_rocking(
    model: Model,
    suite: Suite,
    spectrum: DesignSpectrum | None = None,
    *,
    workers: int | None = None,
    out: str | PathLike[str] | None = None,
    progress: bool = False,
    accept_older: bool = False,
) -> RockingComparison:
    """Run a rocking frame under records, to set each estimate of its rotation beside them.

    Args:
        model: A rocking frame.
        suite: The records. They are scaled so that their mean spectrum matches `spectrum` on
            average from 0.2 to 3 s.
        spectrum: The default is that of the model's site.
        workers: The number of processes. The default is one for each core.
        out: A folder in which finished runs are kept.
        progress: Show a progress bar.
        accept_older: Use stored runs of an older release or formula, instead of redoing them.

    Returns:
        The runs, with a `table()` of the estimates and their errors.
    """
    spectrum = spectrum_of(as_rocking_frame(model), spectrum)
    scaled = matched(as_suite(suite), spectrum)
    jobs = [Job(model, record) for record in scaled]
    runs = run_jobs(jobs, workers=workers, out=out, progress=progress, accept_older=accept_older)
    return RockingComparison(model, spectrum, scaled, tuple(runs))


def matched(suite: Suite, spectrum: DesignSpectrum) -> Suite:
    """Scaled so that the mean spectrum is right on average. A code's floor would bias it high."""
    return scale_to_mean(suite, spectrum, *MATCHED_PERIODS, floor=0.01)
