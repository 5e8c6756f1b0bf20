"""Ghodrati Amiri and Kourehli: FEMA 356 targets and damage in RC frames that degrade."""

from itertools import product
from typing import cast

import numpy as np
import pandas as pd

import records
from osmodels.errors import AnalysisError
from osmodels.systems.moment_frame.rc.frame import RCMomentFrame
from procedures.analysis.pushover import pushover
from procedures.assessment.target_displacement import Target, target_displacement
from procedures.design.from_brief import design
from procedures.studies.base import Options, Study
from procedures.studies.rc_degradation import histories, paper, report, wording
from procedures.studies.rc_degradation.frames import FRAMES, RULES, at_period, brief, with_rule
from procedures.studies.rc_degradation.paper import CASE
from procedures.studies.rc_degradation.results import Results, comparisons
from records.design_spectra import DesignSpectrum
from records.suite import Suite

HAZARDS_G = (0.2, 0.25)
PATTERNS = ("uniform", "modal")
# One component from each of eight earthquakes, the first five on soil as stiff as the paper's.
P695_RECORDS = ("4a", "7a", "10a", "15a", "22a", "2a", "14a", "21a")
VARIED = "2b-3s"  # the frame in which the paper's Takeda peaks exceed its Clough peaks most


def scaled_suite(suite: Suite, hazard_g: float) -> Suite:
    """Each record with the area of the code's spectrum from 0.1 to 3 s."""
    code = records.standard2800_spectrum(hazard_g, "II", edition=3)
    return Suite((records.scale_to_area(record, code, 0.1, 3.0) for record in suite), suite.name)


def run(options: Options) -> Study:
    suite = options.records or Suite(records.read(f"p695:{name}") for name in P695_RECORDS)
    suite = suite.first(len(P695_RECORDS)) if options.quick else suite
    results, failures = _analyze(suite, options)
    own = "" if results.has_its_records else " These are not the paper's records."
    return Study(
        title="Degradation in RC moment frames",
        source=f"Ghodrati Amiri and Kourehli. {len(results.designs)} of its {len(FRAMES)} frames, "
        f"sized here and given its periods, in {len(results.runs)} time histories under "
        f"{', '.join(record.name for record in suite)}.{own}",
        verdict=wording.verdict(results),
        figure=report.opening_figure(results),
        comparisons=comparisons(results),
        findings=wording.findings(results),
        assumptions=wording.ASSUMPTIONS,
        failures=failures,
        tables=results.tables(),
        blocks=report.blocks(results),
    )


def _analyze(suite: Suite, options: Options) -> tuple[Results, list[str]]:
    paper_targets, paper_means = paper.published()
    periods = paper_targets["Ti"].groupby("frame").first()
    names = list(FRAMES)[:1] if options.quick else list(FRAMES)
    designs = {name: design(brief(*FRAMES[name])) for name in names}
    models = {
        name: at_period(cast(RCMomentFrame, sized.model), periods[name])
        for name, sized in designs.items()
    }
    suites = {hazard: scaled_suite(suite, hazard) for hazard in HAZARDS_G}
    spectra = {hazard: records.smoothed_spectrum(scaled) for hazard, scaled in suites.items()}
    targets, failures = _targets(models, spectra)
    uncracked, more = _targets(models, spectra, on_joints=True)
    targets = targets.join(uncracked[["Te", "target"]], rsuffix="_on_joints")
    cases: list[histories.Case] = [
        ({"frame": name, "hazard_g": hazard, "rule": rule}, with_rule(frame, rule), suites[hazard])
        for (name, frame), rule, hazard in product(models.items(), RULES, HAZARDS_G)
    ]
    if not options.quick:
        labels = {"frame": VARIED, "hazard_g": HAZARDS_G[-1]}
        varied = histories.varied_cases(models[VARIED], suites[HAZARDS_G[-1]])
        cases += [(labels | own, model, scaled) for own, model, scaled in varied]
    table = histories.time_histories(cases, options)
    is_varied = table["change"].notna()
    runs = table[~is_varied].drop(columns="change")
    means = paper.with_ratios(histories.means_by_rule(runs, CASE), targets, paper_targets)
    means["target_on_joints"] = paper.larger(uncracked)
    results = Results(
        suites=suites, spectra=spectra, designs=designs, models=models, targets=targets,
        runs=runs, varied_runs=table[is_varied], means=means,
        paper_targets=paper_targets.loc[targets.index], paper_means=paper_means.loc[means.index],
    )  # fmt: skip
    return results, failures + more + _failures(table)


def _failures(runs: pd.DataFrame) -> list[str]:
    return [
        f"{row.frame}, {row.hazard_g:g} g, {row.rule}, {row.record}"
        + (f", {row.change}" if pd.notna(row.change) else "")
        + f": {row.status} ({row.reason})"
        for row in runs[runs.status != "completed"].itertuples()
    ]


def _targets(
    models: dict[str, RCMomentFrame],
    spectra: dict[float, DesignSpectrum],
    *,
    on_joints: bool = False,
) -> tuple[pd.DataFrame, list[str]]:
    rows, failures = [], []
    for (name, frame), pattern in product(models.items(), PATTERNS):
        # The hazard levels differ only in scale, so they share the modal pattern.
        model = with_rule(frame, "clough", on_joints=on_joints)
        push = pushover(model, pattern, drift=0.025, spectrum=spectra[HAZARDS_G[0]])
        for hazard, spectrum in spectra.items():
            rows.append({"frame": name, "hazard_g": hazard, "pattern": pattern})
            try:
                target = target_displacement(push, spectrum, "fema356")
            except AnalysisError as error:
                loaded = ", gravity on the joints" * on_joints
                failures.append(f"{name}, {hazard:g} g, {pattern} pattern{loaded}: {error}")
                continue
            rows[-1] |= target.coefficients
            rows[-1] |= {"target": target.displacement, "ductility": _ductility(target)}
    index = [*CASE, "pattern"]
    columns = ["Ti", "Te", "Ki", "Ke", "Vy", "Sa_g", "C0", "C1", "C2", "C3", "target", "ductility"]
    table = pd.DataFrame(rows, columns=index + columns)
    return table.sort_values(CASE, kind="stable").set_index(index), failures


def _ductility(target: Target) -> float:
    """The largest of any hinge when the pushover reaches the target."""
    push = target.pushover
    positive, negative = push.capacity("yield_deformation")
    history = np.maximum(
        push.component_deformation / positive, -push.component_deformation / negative
    )
    return float(np.interp(target.displacement, push.roof_displacement, history.max(axis=1)))
