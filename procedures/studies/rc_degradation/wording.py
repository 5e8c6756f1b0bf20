"""The RC degradation study's verdict, findings and assumptions, from the numbers of a run."""

import pandas as pd

from procedures.studies.rc_degradation.histories import AS_STUDIED, STATED, UNSTATED
from procedures.studies.rc_degradation.results import CLOSE, Results

MET = 0.1  # a mean within this share of the paper's

ASSUMPTIONS = (
    "The paper lists no sections. These frames are sized to Standard 2800 (3rd edition; A = 0.35, "
    "soil II, R = 10) and ACI 318-14, with fc = 25 MPa and fy = 400 MPa in design and analysis, "
    "and dead load plus 20% of live load as the weight.",
    "One factor on each frame's bending stiffness gives it the paper's period. The strengths are "
    "not changed. Joints are at the centerlines, and no member fails in shear.",
    "All three rules start uncracked, and none is pinched. The paper's bilinear rule is "
    "peak-oriented, with no cracking point. As in IDARC, members only bend, with no bond slip. "
    "They yield with their sections, and all curvature beyond M/EI acts over a tenth of their "
    "length. Plastic rotations come from Haselton et al. (2008).",
    "The Park-Ang index is found on section curvatures, without the recoverable part. The ultimate "
    "curvature is that at a concrete strain of 0.004.",
    "Pushovers follow the trilinear envelope. C0 is the first mode's participation, C2 is 1, and "
    "peaks are set against the larger of the two patterns' targets. Gravity acts on the beams. "
    "The targets are also found with it on the joints.",
    "Time histories have 5% damping, P-delta, a step of 0.01 s and 2 s of free vibration. A mean "
    "is given only where every record ran to its end.",
)

Pair = tuple[pd.Series, pd.Series]  # ours and the paper's, by hazard level


def verdict(results: Results) -> list[str]:
    """Return three lines: Clough's peaks, the size of the index, and the effect of degradation."""
    peaks, index = _pair(results, "over_paper_target_clough"), _pair(results, "damage_clough")
    sway, damage = _pair(results, "roof_ratio"), _pair(results, "damage_ratio_takeda")
    total = results.by_hazard("damage_total_clough")
    return [
        f"Clough's mean peaks {_met(peaks)}. They are {_levels(peaks[0])} of the paper's targets "
        f"at 0.2 and 0.25 g, against its {_levels(peaks[1])}.",
        f"The Clough frames' Park-Ang index is {_levels(index[0], 3)}, against "
        f"{_levels(index[1], 3)}. With the recoverable curvature left in, it is "
        f"{_levels(total, 3)}.",
        f"The effects of degradation {_met(sway, damage)}. Takeda's peaks are {_levels(sway[0])} "
        f"times Clough's, against {_levels(sway[1])}. Its damage is {_levels(damage[0])} times the "
        f"bilinear frames', against {_levels(damage[1])}.",
    ]


def findings(results: Results) -> list[str]:
    """Return each of the paper's conclusions as it holds here, and what lies behind the gaps."""
    return [
        *_conclusions(results),
        *_three_stories(results),
        _targets(results),
        *_by_record(results),
        *_varied(results),
    ]


def _pair(results: Results, column: str) -> Pair:
    return results.by_hazard(column), results.paper_by_hazard(column)


def _levels(values: pd.Series, digits: int = 2) -> str:
    return " and ".join("unknown" if pd.isna(v) else f"{v:.{digits}f}" for v in values)


def _span(values: pd.Series) -> str:
    if values.isna().all():
        return "unknown"
    return " to ".join(dict.fromkeys(f"{value:.2f}" for value in (values.min(), values.max())))


def _met(*pairs: Pair) -> str:
    gaps = pd.concat([(ours / theirs - 1).abs() for ours, theirs in pairs])
    if gaps.isna().any():
        return "could not be judged, as a result is missing"
    return f"are reproduced within {MET:.0%}" if gaps.max() <= MET else "are not reproduced"


def _claim(claim: str, pair: Pair, above: bool, why_not: str) -> str:
    ours, theirs = pair
    if ours.isna().any():
        return f"Not tested: {claim}. This run has no ratio at one hazard level or both."
    met = (ours > 1) == above
    word = "Holds" if met.all() else "Holds at one level" if met.any() else "Does not hold"
    clear = met.all() and (ours - 1).abs().mean() >= (theirs - 1).abs().mean() / 4
    word += ", but barely" if met.all() and not clear else ""
    figures = f"The ratio is {_levels(ours)} at 0.2 and 0.25 g; the paper's is {_levels(theirs)}."
    return f"{word}: {claim}. {figures}" + ("" if clear or not why_not else f" {why_not}")


def _conclusions(results: Results) -> list[str]:
    takeda, clough = (_pair(results, f"damage_ratio_{rule}") for rule in ("takeda", "clough"))
    mild = f"At the target, the worst hinge's ductility is {_span(results.targets['ductility'])}."
    early = (
        "The index weights members by their energy. The bilinear frames do not crack, so only "
        "their yielded members count."
    )
    recovery = (
        "The index leaves out what springs back, and Takeda's soft unloading gives more back."
    )
    with_takeda, with_clough = _pair(results, "c2_takeda"), _pair(results, "c2_clough")
    claims = (
        ("with Takeda's rule the peak exceeds the target", with_takeda, True, mild),
        ("with Clough's rule the peak stays below the target", with_clough, False, ""),
        ("Takeda frames sway more than Clough frames", _pair(results, "roof_ratio"), True, ""),
        ("Takeda frames are more damaged than bilinear", takeda, True, early),
        ("Clough frames are more damaged than bilinear", clough, True, ""),
        ("Takeda frames are more damaged than Clough frames",
         (takeda[0] / clough[0], takeda[1] / clough[1]), True, recovery),
    )  # fmt: skip
    return [_claim(*claim) for claim in claims]


def _three_stories(results: Results) -> list[str]:
    growth = results.means["roof_ratio"].groupby("frame").mean()
    if growth.count() < 2 or pd.isna(growth["2b-3s"]):
        return []
    others = growth.drop("2b-3s")
    word = "Holds" if growth["2b-3s"] > others.max() else "Does not hold"
    return [
        f"{word}: the three-story frame suffers most from degradation. Its Takeda peak is "
        f"{growth['2b-3s']:.2f} times its Clough peak, against {_span(others)} in the others."
    ]


def _targets(results: Results) -> str:
    targets, theirs = results.targets, results.paper_targets
    ours, uncracked = (
        results.means[name] / results.paper_means["target"]
        for name in ("target", "target_on_joints")
    )
    return (
        f"Our targets are {_span(ours)} times the paper's. Gravity cracks our beams, which lowers "
        f"the secant at 0.6 Vy. Te/Ti is {_span(targets['Te'] / targets['Ti'])} here, and "
        f"{_span(theirs['Te'] / theirs['Ti'])} in the paper. With gravity on the joints, Te/Ti is "
        f"{_span(targets['Te_on_joints'] / targets['Ti'])}, and the targets are "
        f"{_span(uncracked)} times the paper's."
    )


def _by_record(results: Results) -> list[str]:
    if results.by_record.empty:
        return ["No run is compared record by record, as no record has the name of the paper's."]
    return [
        f"Record by record, the {label.replace('Bilinear', 'bilinear')} has a median of "
        f"{row['median']:.2f} times the paper's. Of {row['runs']:.0f} runs, {row['close']:.0%} are "
        f"within {CLOSE:.0%}."
        for label, row in results.agreement().iterrows()
        if row["runs"]
    ]


def _varied(results: Results) -> list[str]:
    if results.varied_runs.empty:
        return []
    ratios, first = results.varied()["roof_ratio"], results.varied_runs.iloc[0]
    theirs = results.paper_means["roof_ratio"][first["frame"], first["hazard_g"]]
    stated = " and ".join(f"{name} gives {_span(ratios[[name]])}" for name in STATED)
    return [
        f"In the three-story frame at 0.25 g, Takeda's peak is {_span(ratios[[AS_STUDIED]])} times "
        f"Clough's, and the paper's is {theirs:.2f}. Other choices, where the paper is "
        f"silent, give {_span(ratios[list(UNSTATED)])}. In place of its stated values, "
        f"{stated}."
    ]
