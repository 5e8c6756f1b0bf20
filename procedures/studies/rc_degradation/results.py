"""The RC degradation study's results, set beside the paper's."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from osmodels.systems.moment_frame.rc.frame import RCMomentFrame
from procedures.design.checks import Design
from procedures.studies.base import Comparison
from procedures.studies.rc_degradation import paper
from procedures.studies.rc_degradation.histories import means_by_rule
from records.design_spectra import DesignSpectrum
from records.suite import Suite

CLOSE = 0.2  # a run's value within this share of the paper's
_MEANS = {
    "c2_takeda": "Peak over target, Takeda",
    "c2_clough": "Peak over target, Clough",
    "damage_ratio_takeda": "Damage, Takeda over bilinear",
    "damage_ratio_clough": "Damage, Clough over bilinear",
    "over_paper_target_takeda": "Peak over the paper's target, Takeda",
    "over_paper_target_clough": "Peak over the paper's target, Clough",
    "damage_bilinear": "Park-Ang index, bilinear",
    "damage_clough": "Park-Ang index, Clough",
    "damage_takeda": "Park-Ang index, Takeda",
}
_TARGETS = {"target": "Target", "target_on_joints": "Target with gravity on the joints"}
_BY_RECORD = {
    "Clough peak": ("clough", "roof"),
    "Takeda peak": ("takeda", "roof"),
    "Bilinear index": ("bilinear", "damage"),
    "Clough index": ("clough", "damage"),
    "Takeda index": ("takeda", "damage"),
}


@dataclass(frozen=True, eq=False, kw_only=True)
class Results:
    """The paper's tables hold the same rows as ours."""

    suites: dict[float, Suite]
    spectra: dict[float, DesignSpectrum]
    designs: dict[str, Design]
    models: dict[str, RCMomentFrame]  # at the paper's periods
    targets: pd.DataFrame
    runs: pd.DataFrame
    varied_runs: pd.DataFrame  # of one frame, with one value changed at a time
    means: pd.DataFrame
    paper_targets: pd.DataFrame
    paper_means: pd.DataFrame

    @property
    def has_its_records(self) -> bool:
        return paper.has_its_records([record.name for record in next(iter(self.suites.values()))])

    def by_hazard(self, column: str) -> pd.Series:
        """Our means, over the frames for which we have a value."""
        return self.means[column].groupby("hazard_g").mean()

    def paper_by_hazard(self, column: str) -> pd.Series:
        """The paper's means over the same frames, or over all at a level where we have none."""
        theirs = self.paper_means[column]
        matched = theirs[self.means[column].notna()].groupby("hazard_g").mean()
        whole = theirs.groupby("hazard_g").mean()
        return matched.reindex(whole.index).fillna(whole)

    @cached_property
    def by_record(self) -> pd.DataFrame:
        """The runs under any of the paper's records, beside its values."""
        runs, theirs = self.runs, paper.by_record()
        ours = runs[["roof", "damage"]].where(runs["status"] == "completed")
        ours = ours.join(runs[[*paper.CASE, "rule"]])
        ours["record"] = [paper.record_name(name) or "" for name in runs["record"]]
        keys = list(theirs.index.names)
        both = ours.merge(theirs.reset_index(), on=keys, suffixes=("", "_published"))
        return both.set_index(keys)

    def agreement(self) -> pd.DataFrame:
        """How the runs of `by_record` that ended compare with the paper's."""
        rows = {}
        for label, (rule, quantity) in _BY_RECORD.items():
            runs = self.by_record.xs(rule, level="rule")
            ratios = (runs[quantity] / runs[f"{quantity}_published"]).dropna()
            rows[label] = {
                "runs": len(ratios),
                "median": ratios.median(),
                "dispersion": np.log(ratios[ratios > 0]).std(),
                "close": ((ratios - 1).abs() <= CLOSE).mean(),
            }
        return pd.DataFrame.from_dict(rows, orient="index")

    def varied(self) -> pd.DataFrame:
        """The means of `varied_runs`, with a row for each change."""
        means = means_by_rule(self.varied_runs, ["change"]).loc[self.varied_runs["change"].unique()]
        return means.assign(roof_ratio=means["roof_takeda"] / means["roof_clough"])

    def sections(self) -> pd.DataFrame:
        tables = {
            name: pd.DataFrame(sized.sections, index=range(1, len(sized.floor_forces) + 1))
            for name, sized in self.designs.items()
        }
        return pd.concat(tables, names=["frame", "story"])

    def tables(self) -> dict[str, pd.DataFrame]:
        tables = {
            "targets": self.targets.join(self.paper_targets, rsuffix="_published"),
            "means": self.means.join(self.paper_means, rsuffix="_published"),
            "time-histories": self.runs,
            "sections": self.sections(),
        }
        if not self.by_record.empty:
            tables["by-record"] = self.by_record
        if not self.varied_runs.empty:
            tables["sensitivity"] = self.varied()
        return tables


def mean_of_all(values: pd.Series) -> float:
    return values.mean(skipna=False)


def comparisons(results: Results) -> list[Comparison]:
    rows = []
    for hazard, spectrum in results.spectra.items():
        plateau = spectrum.sa_g(spectrum.corner_period)
        ss, s1 = paper.SPECTRA[hazard]
        rows.append(Comparison(f"SS at {hazard:g} g (g)", ss, plateau))
        rows.append(Comparison(f"S1 at {hazard:g} g (g)", s1, plateau * spectrum.corner_period))
    for column, label in _MEANS.items():
        ours, theirs = results.by_hazard(column), results.paper_by_hazard(column)
        rows += [Comparison(f"{label}, {h:g} g", float(theirs[h]), ours[h]) for h in ours.index]
    theirs = results.paper_by_hazard("damage_clough")
    for hazard, total in results.by_hazard("damage_total_clough").items():
        label = f"Clough index with the recoverable part, {hazard:g} g"
        rows.append(Comparison(label, float(theirs[hazard]), total))
    for column, label in _TARGETS.items():
        for (frame, hazard), target in results.means[column].items():
            paper_target = float(results.paper_means["target"][frame, hazard])
            rows.append(Comparison(f"{label}, {frame}, {hazard:g} g (m)", paper_target, target))
    if not results.by_record.empty:
        for label, median in results.agreement()["median"].items():
            rows.append(Comparison(f"{label} over the paper's, median of the runs", 1.0, median))
        for record, runs in results.by_record.xs("clough", level="rule").groupby("record"):
            peaks = float(runs["roof_published"].mean()), mean_of_all(runs["roof"])
            rows.append(Comparison(f"Clough peak, {record} (m)", *peaks))
    return rows
