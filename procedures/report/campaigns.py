"""The reports on one IDA and on a campaign of them."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

from osmodels import engine
from procedures.campaign.doubts import run_alerts as run_alerts
from procedures.report import ida_plots, sections
from procedures.report.document import Block, Bullets, Facts, Figure, Heading, Report, Table, Text
from procedures.report.style import number

if TYPE_CHECKING:
    import pandas as pd

    from osmodels.structure import Structure
    from procedures.campaign.comparison import Campaign
    from procedures.campaign.curves import IDA
    from procedures.campaign.tables import RunTables
    from records.hazard import HazardCurve

EVENTS_NOTE = (
    "An event's peaks are over its shaking and the rest after it, and its drifts are from the "
    "undamaged position. Its damage and limit ratios include those of earlier events."
)
LIMIT_NAMES = {
    "io": "Immediate Occupancy",
    "ls": "Life Safety",
    "cp": "Collapse Prevention",
    "collapse": "Collapse",
}
_MODELS_DRAWN = 24


def ida_report(ida: "IDA", fits: "pd.DataFrame", hazard: "HazardCurve | None") -> Report:
    """`fits` is `ida.fragilities(hazard)`."""
    collapse = ida.fragility()
    facts = {
        "Intensity measure": ida.im_label,
        "Median collapse capacity": in_g(collapse.median),
        "Dispersion": number(collapse.dispersion),
        "Records that collapsed": f"{collapse.records - collapse.censored} of {collapse.records}",
        "Runs": runs_text(len(ida.runs), ida.runs_reused),
    }
    summary = [Facts(facts), *fits_section(fits, hazard), *(Text(t, True) for t in ida.doubts)]
    body = [*_ida_figures(ida), *_limit_figures(ida)]
    body += [Heading("Records"), _records_table(ida), *failed_section(ida.failed)]
    body += sections.assumptions_section(ida.modes, *method_notes(ida))
    tables = run_tables(ida) | {
        "capacities": ida.capacities,
        "fragilities": lambda: fits,
        "percentiles": ida.percentiles,
    }
    return Report(f"{ida.model.title}: IDA under {ida.suite.name}", summary, body, tables)


def ida_section(ida: "IDA") -> list[Block]:
    """The IDA's part of a larger report, which has the collapse fragility already."""
    curves = _ida_figures(ida)[0]
    return [
        curves,
        *_limit_figures(ida)[:1],
        *fits_section(ida.fragilities(), None),
        _records_table(ida),
    ]


def run_tables(result: "RunTables") -> "dict[str, Callable[[], pd.DataFrame]]":
    names = ["runs", "stories", "failed"] + ["components"] * bool(result.modes.structure.components)
    tables: dict[str, Any] = {name: partial(getattr, result, name) for name in names}
    if any(run.events for run in result.summaries):
        tables |= {"events": result.events, "event-stories": partial(result.events, by_story=True)}
    return tables


def fits_section(
    fits: "pd.DataFrame", hazard: "HazardCurve | None", censored: bool = True
) -> list[Block]:
    """The fit for each limit state, with any annual rate, and the doubts on both."""
    names = [LIMIT_NAMES[limit] for limit in fits["limit"]]
    if hazard is None:
        return [_fits_table({"Limit state": names}, fits, {}, censored), *_alerts(names, fits)]
    rates = {"Annual rate": list(map(_rate_text, fits["annual_rate"]))}
    return [
        _fits_table({"Limit state": names}, fits, rates, censored),
        Text(hazard.description),
        *_alerts(names, fits),
    ]


def campaign_report(campaign: "Campaign", fits: "pd.DataFrame | None" = None) -> Report:
    """`fits` is `campaign.fragilities()`, if it is already at hand."""
    fits = campaign.fragilities() if fits is None else fits
    idas, first = campaign.idas, next(iter(campaign.idas.values()))
    collapse = fits[fits["limit"] == "collapse"]
    facts = {
        "Models": str(len(idas)),
        "Records": f"{len(first.suite)}, from {first.suite.name}",
        "Intensity measure": ida_plots.shared_label({ida.im_label for ida in idas.values()}),
        "Runs": runs_text(len(campaign.runs), campaign.runs_reused),
    }
    names = {"Model": list(idas), "T (s)": list(collapse["period"])}
    summary: list[Block] = [
        Facts(facts),
        _fits_table(names, collapse, {}, what="Collapse capacity"),
    ]
    summary += _alerts(list(idas), collapse)
    whose: dict[str, list[str]] = {}
    for name, ida in idas.items():
        for text in ida.doubts:
            whose.setdefault(text, []).append(name)
    summary += [Text(f"{'; '.join(models)}: {text}", True) for text, models in whose.items()]
    if first.im != "pga" and collapse["period"].max() > 1.05 * collapse["period"].min():
        caution = (
            "The models' periods differ, so their capacities are in different measures, and a "
            "higher one need not be safer. To compare like with like, set one period for all."
        )
        summary.append(Text(caution))
    medians = fits.pivot(index="model", columns="limit", values="median_g").loc[list(idas)]
    columns = {"Model": list(idas)}
    columns |= {name: list(medians[key]) for key, name in LIMIT_NAMES.items() if key in medians}
    weak = fits[fits["note"] != fits["model"].map(collapse.set_index("model")["note"])]
    shape: dict[str, Any] = {"wide": len(idas) > 5 or max(map(len, idas)) > 30}
    body: list[Block] = [
        Figure("collapse-fragilities", "Collapse fragility and median.", campaign.plot, **shape),
        Figure(
            "median-curves", "Median IDA curves.", partial(ida_plots.plot_medians, idas), **shape
        ),
        Table(columns, "The median capacity for each limit state, in g."),
        *_alerts([f"{fit.model}, {fit.limit.upper()}" for fit in weak.itertuples()], weak, False),
        Heading(
            "IDA curves" + f" of the first {_MODELS_DRAWN} models" * (len(idas) > _MODELS_DRAWN)
        ),
    ]
    for count, (name, ida) in enumerate(list(idas.items())[:_MODELS_DRAWN], start=1):
        body.append(Figure(f"ida-curves-{count}", name, ida.plot))
    body += [
        *failed_section(campaign.failed),
        Heading("Assumptions"),
        Bullets([*method_notes(first), f"The engine is OpenSees {engine.version()}."]),
        *_caveats({name: ida.modes.structure for name, ida in idas.items()}),
    ]
    tables = {
        "runs": lambda: campaign.runs,
        "stories": lambda: campaign.stories,
        "capacities": campaign.capacities,
        "fragilities": lambda: fits,
        "percentiles": campaign.percentiles,
        "failed": lambda: campaign.failed,
    }
    return Report(campaign.name, summary, body, tables)


def _caveats(structures: "Mapping[str, Structure]") -> list[Block]:
    whose: dict[str, list[str]] = {}
    for name, structure in structures.items():
        for caveat in dict.fromkeys(structure.caveats):
            whose.setdefault(caveat, []).append(name)
    items = [
        f"{'Every model' if len(names) == len(structures) else '; '.join(names)}: {caveat}"
        for caveat, names in whose.items()
    ]
    return [Text("Check these points of the models:", alert=True), Bullets(items)] if items else []


def _ida_figures(ida: "IDA") -> list[Block]:
    return [
        Figure("ida-curves", "IDA curves, with their percentiles.", ida.plot),
        Figure("collapse-fragility", "Collapse fragility.", ida.fragility().plot),
    ]


def _limit_figures(ida: "IDA") -> list[Block]:
    limits = {LIMIT_NAMES[limit]: ida.fragility(limit) for limit in ida.limits}
    if len(limits) < 2:
        return []
    draw = partial(ida_plots.plot_fragilities, limits)
    return [
        Figure("fragilities", "Fragility and median for each limit state.", draw),
        Figure("damage-curves", "Damage short of collapse.", partial(ida.plot, demand="park_ang")),
    ]


def _fits_table(
    names: Mapping[str, Any],
    fits: "pd.DataFrame",
    more: Mapping[str, Any],
    censored: bool = True,
    what: str = "Capacity",
) -> Table:
    columns = {
        **names,
        "Median (g)": list(fits["median_g"]),
        "90% interval": list(map(_span, fits["median_low_g"], fits["median_high_g"])),
        "Dispersion": list(fits["dispersion"]),
        **({"Censored": list(fits["censored"])} if censored else {}),
        **more,
    }
    meaning = " A censored record never reached the limit." * censored
    return Table(columns, f"{what}, as a lognormal fit.{meaning}")


def _alerts(names: list[str], fits: "pd.DataFrame", whole: bool = True) -> list[Block]:
    notes: dict[str, list[str]] = {}
    for name, fit in zip(names, fits.itertuples(), strict=True):
        for note in filter(None, [fit.note, *getattr(fit, "rate_note", "").split(" | ")]):
            notes.setdefault(note, []).append(name)
        if fit.failed_runs and fit.limit == "collapse":
            note = f"{fit.failed_runs} of the runs gave no result"
            ends = _span(fit.median_if_failed_exceeded_g, fit.median_if_failed_survived_g)
            if ends != "–":
                note += f"; as collapses or as survivals, they would put the median at {ends} g"
            notes.setdefault(note, []).append(name)
    everyone = names if whole and len(names) > 1 else None
    return [
        Text(f"{'Every fit' if whose == everyone else '; '.join(whose)}: {note}.", alert=True)
        for note, whose in notes.items()
    ]


def _records_table(ida: "IDA") -> Table:
    capacities = ida.capacities()
    upper = capacities["upper_g"]
    columns = {
        "Record": list(capacities["record"]),
        "Survives (g)": [value or None for value in capacities["lower_g"]],
        "Collapses (g)": list(upper.where(upper < math.inf)),
        "Scale factor at collapse": [
            curve.runs[at].scale if at < math.inf else None
            for curve, at in zip(ida.curves, upper, strict=True)
        ],
        "Runs": [len(curve.runs) for curve in ida.curves],
        "With no result": list(capacities["failed_runs"]),
    }
    return Table(columns, f"The lowest collapse and the survival below it, in {ida.im_label}.")


def failed_section(failed: "pd.DataFrame") -> list[Block]:
    heading = Heading("Runs that gave no result")
    if not len(failed):
        return [heading, Text("Every run converged.")]
    names = {"model": "Model", "record": "Record", "im_g": "Intensity (g)"}
    names |= {"status": "Status", "reason": "Reason"}
    columns = {name: list(failed[key]) for key, name in names.items() if key in failed}
    return [heading, Table(columns, "None counts as a collapse or a survival. Logs: failed.csv.")]


def method_notes(ida: "IDA") -> list[str]:
    method = ida.method
    if method.stripes_g is None:
        search = (
            f"Each record is scaled, up to {method.max_g:g} g, until its lowest collapse "
            f"is bracketed to {method.tolerance:.1%}; up to {method.fill} more runs fill its "
            "curve, and up to three are aimed at the limit states."
        )
    else:
        search = f"Each record is scaled to {', '.join(f'{g:g}' for g in method.stripes_g)} g."
    return [
        f"Collapse is a story drift of {method.settings.collapse_drift:.1%}.",
        search,
        *["Only the last event of each sequence is scaled.", EVENTS_NOTE] * method.scale_last,
        "A limit state is reached when any one component passes its limit, at an intensity "
        "interpolated between two runs. With few runs, that can move its median by some 10%.",
        "Dispersions and intervals reflect the records alone, and no uncertainty in the model.",
        *(f"Left out of the suite: {line}" for line in ida.suite.left_out),
    ]


def runs_text(runs: int, reused: int) -> str:
    return f"{runs}, of which {reused} reused" if reused else str(runs)


def in_g(value: float) -> str:
    return "not found" if math.isnan(value) else f"{number(value)} g"


def _rate_text(rate: float) -> str | None:
    return None if math.isnan(rate) else f"{rate:.2e}"


def _span(low: float, high: float) -> str:
    if math.isnan(low) and math.isnan(high):
        return "–"
    return " to ".join("unknown" if math.isnan(end) else number(end) for end in (low, high))
