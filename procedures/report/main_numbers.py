"""The main numbers of each kind of result, for its `repr` and for a notebook."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from procedures.report.estimate_numbers import ESTIMATES
from procedures.report.style import unit
from records.showing import MOST_LISTED, Numbers, listed, number

_LENGTH, _FORCE, _RATIO, _ENERGY = map(unit, ("length", "force", "ratio", "energy"))


def chosen_numbers(result: object) -> Numbers:
    kind = next(each.__name__ for each in type(result).__mro__ if each.__name__ in _CHOSEN)
    return _CHOSEN[kind](result)


def _known(value: float, show: Callable[[float], str] = number) -> str:
    return show(value) if math.isfinite(value) else ""


def _status(run: Any) -> str:
    return f"{run.status}, as {run.reason}" if run.reason else run.status


def _worst_story(drifts: np.ndarray) -> str:
    return _known(drifts.max(), lambda top: f"{top:.2%}, in story {drifts.argmax() + 1}")


def _modes(modes: Any) -> Numbers:
    if not modes.structure.has_mass:
        return {"periods": "none, as the model has no mass that can be used"}
    return {
        "periods": listed(modes.periods, " s"),
        "effective mass": listed(100 * modes.mass_ratio, " %"),
    }


def _response(run: Any) -> Numbers:
    return {"model": run.model.title, "status": _status(run)}


def _doubts(run: Any) -> Numbers:
    overloaded = ", ".join(run.structure.overloaded(run.peak_gauges))
    return {"past capacity": overloaded, "doubts": " ".join(run.doubts())}


def _static(run: Any) -> Numbers:
    return _response(run) | {
        "pattern": run.pattern,
        "largest base shear": _FORCE.text(np.abs(run.base_shear).max()),
        "largest roof displacement": _LENGTH.text(np.abs(run.roof_displacement).max()),
    }


def _peaks(run: Any) -> Numbers:
    if run.status not in ("completed", "collapsed"):
        return {}
    return {
        "peak roof displacement": _LENGTH.text(run.peak_roof_displacement),
        "peak story drift": _worst_story(run.peak_story_drift),
        "residual story drift": _worst_story(run.residual_story_drift),
        "peak base shear": _known(run.peak_story_shear[0], _FORCE.text),
    }


def _record(name: str, scale: float) -> Numbers:
    return {"record": name + f" × {scale:.3g}" * (scale != 1)}


def _time_history(run: Any) -> Numbers:
    return _response(run) | _record(run.record.name, run.record.scale) | _peaks(run) | _doubts(run)


def _energy(energy: Any) -> Numbers:
    if energy.unavailable:
        return {"not available": energy.unavailable}
    names = ("input", "hysteretic", "damping")
    at_end = {name: _ENERGY.text(getattr(energy, name)[-1]) for name in names}
    return at_end | {"balance error": f"{energy.error:.2%}"}


def _park_ang(damage: Any) -> Numbers:
    worst = max(damage.members, key=damage.members.get)
    return {
        "overall": f"{damage.overall:.3f}" + ", at collapse" * damage._collapsed,
        "stories": listed(damage.stories),
        "worst member": f"{worst}, {damage.members[worst]:.3f}" * (damage.members[worst] > 0),
    }


def _target(target: Any) -> Numbers:
    return {
        "method": target.method,
        "displacement": _LENGTH.text(target.displacement),
        "caveats": "; ".join(target.caveats),
    }


def _fragility(fit: Any, limit: str = "") -> Numbers:
    return {
        "limit": "" if limit else fit.name,
        f"median {limit}{fit.im_label}": _known(fit.median, "{:.3g} g".format) or "not found",
        "dispersion": _known(fit.dispersion),
        "runs with no result": "" if limit else str(fit.failed_runs or ""),
        "note": fit.note,
    }


def _outcomes(runs: Sequence[Any]) -> Numbers:
    completed, collapsed = (sum(r.status == s for r in runs) for s in ("completed", "collapsed"))
    text = f"{completed} completed, {collapsed} collapsed"
    unknown = len(runs) - completed - collapsed
    return {"runs": text + f", {unknown} with no result" * bool(unknown)}


def _median_drift(runs: Sequence[Any]) -> Numbers:
    drifts = [r.max_story_drift if r.status == "completed" else np.inf for r in runs if r.converged]
    return {"median peak story drift": _known(np.median(drifts or [np.nan]), "{:.2%}".format)}


def _of_runs(result: Any, numbers: Numbers) -> Numbers:
    head = {"model": result.model.title} | _outcomes(result.summaries)
    return head | numbers | {"doubts": " ".join(result.doubts)}


def _to_collapse(result: Any) -> Numbers:
    return _of_runs(result, _fragility(result.fragility(), "collapse "))


def _campaign(campaign: Any) -> Numbers:
    runs = [run for ida in campaign.idas.values() for run in ida.summaries]
    found = {"name": campaign.name, "models": str(len(campaign.idas))} | _outcomes(runs)
    for name, ida in list(campaign.idas.items())[:MOST_LISTED]:
        median = _known(ida.fragility().median, "{:.3g} g".format) or "not found"
        found[f"median collapse of {name}"] = f"{median}, in {ida.im_label}"
    return found


def _assessment(result: Any) -> Numbers:
    from procedures.report import headline, opening

    return {
        "model": result.modes.model.title,
        "answers": " ".join(headline.sentences(result, us=False)),
        "take care": " ".join(opening.alerts(result)),
    }


def _acceptance(result: Any) -> Numbers:
    found = {"basis": result.basis}
    for row in result.governing.itertuples():
        governs = f", {row.ratio:.2f} in {row.component}" * bool(row.component)
        found[f"{row.limit.upper()} at the {row.level} level"] = row.verdict + governs
    return found | {"notes": " ".join(result.notes)}


def _design(design: Any) -> Numbers:
    worst = max(design.checks, key=lambda check: check.ratio)
    return {
        "model": design.model.title,
        "method": design.method,
        "period": f"{number(design.period)} s",
        "base shear": _FORCE.text(design.base_shear),
        "governing check": f"{worst.name} at {worst.place}, {worst.ratio:.2f}",
    }


def _p695(found: Any) -> Numbers:
    return {
        "verdict": found.verdict,
        "ACMR": f"{number(found.acmr)}, and {number(found.acceptable_acmr_20)} is acceptable",
        "CMR": number(found.cmr),
        "overstrength": number(found.overstrength),
        "ductility": number(found.ductility),
        "notes": "; ".join(found.notes),
    }


def _story_forces(forces: Any) -> Numbers:
    agreement = forces.errors()["agreement"]
    return {
        "runs": str(len(forces.runs)),
        "mean shares of the base shear": listed(forces.mean),
        "closest pattern": f"{agreement.idxmax()}, {agreement.max():.1%} agreement",
    }


def _rocking_comparison(found: Any) -> Numbers:
    rotation = _known(found.rotation, unit("rotation").text) or "not known"
    return _outcomes(found.runs) | {"mean peak base rotation": rotation}


def _curve(curve: Any) -> Numbers:
    lower, upper = curve.capacity()
    collapse = f"between {lower:.3g} and {upper:.3g} g"
    collapse = collapse if math.isfinite(upper) else "not found"
    return {"record": curve.record} | _outcomes(list(curve.runs.values())) | {"collapse": collapse}


def _drift_check(check: Any) -> Numbers:
    unknown = "not known" if math.isnan(check.drift) else "collapse"
    return _outcomes(check.runs) | {
        "target drift": f"{check.target:.2%}",
        "median peak story drift": _known(check.drift, "{:.2%}".format) or unknown,
    }


def _study(study: Any) -> Numbers:
    return {
        "title": study.title,
        "verdict": " ".join(study.verdict),
        "values compared": str(len(study.comparisons)),
        "runs with no result": str(len(study.failures) or ""),
    }


# By the name of the class, so that showing one result imports no other.
_CHOSEN: dict[str, Callable[[Any], Numbers]] = {
    "Modes": _modes,
    "Response": _response,
    "Pushover": lambda run: _static(run) | _doubts(run),
    "Cyclic": lambda run: _static(run) | chosen_numbers(run.loops) | _doubts(run),
    "TimeHistory": _time_history,
    "RunSummary": lambda r: _record(r.record, r.scale) | {"status": _status(r)} | _peaks(r),
    "Energy": _energy,
    "ParkAng": _park_ang,
    "Target": _target,
    "StoryForces": _story_forces,
    "Fragility": _fragility,
    "IDA": _to_collapse,
    "Stripes": _to_collapse,
    "Histories": lambda result: _of_runs(result, _median_drift(result.summaries)),
    "DesignLevel": lambda level: (
        {"Sa": f"{number(level.sa_g)} g"} | _outcomes(level.runs) | _median_drift(level.runs)
    ),
    "Campaign": _campaign,
    "Assessment": _assessment,
    "Acceptance": _acceptance,
    "Design": _design,
    "P695Evaluation": _p695,
    "Curve": _curve,
    "DriftCheck": _drift_check,
    "Study": _study,
    "RockingComparison": _rocking_comparison,
    **ESTIMATES,
}
