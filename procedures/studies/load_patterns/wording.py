"""The load-pattern study's verdict and findings, worded from its numbers."""

import numpy as np
import pandas as pd

from procedures.studies.load_patterns.report import (
    ALL_RECORDS,
    LEVELS,
    PAPER_AGREEMENT,
    PAPER_FORCES,
    Results,
    agreement,
    agreement_of_draws,
    height_exponent,
)

_SLIGHT = 0.05  # a change that the paper's own 95% would not notice
_TALLEST = max(PAPER_FORCES)


def _percent(value: float) -> str:
    return "no result" if np.isnan(value) else f"{value:.0%}"


def _listed(values: "pd.Series") -> str:
    return ", ".join(f"{name} {value:.0%}" for name, value in values.items()) + "."


def _near(value: float) -> bool:
    return value >= PAPER_AGREEMENT - _SLIGHT


def verdict(results: Results) -> list[str]:
    return [_three_stories(results), _fifteen_stories(results), _for_design(results)]


def _three_stories(results: Results) -> str:
    at_io, at_ls = results.agreement(3, "io"), results.agreement(3, "ls")
    if np.isnan(at_io):
        return "Three stories were not tested: no record brought them to IO."
    found = {len(results.forces[3, "io"].runs): at_io}
    if wider := results.variants.get(ALL_RECORDS):
        found[len(wider.runs)] = agreement(wider)
    # A few records leave the agreement uncertain by several points, so the largest suite decides.
    outcome = "reproduce" if _near(found[max(found)]) else "do not reproduce"
    figures = " and ".join(
        f"{value:.0%} under {n} records" for n, value in sorted(found.items())[::-1]
    )
    return (
        f"Three stories {outcome} when the first hinge passes IO: the paper's pattern agrees to "
        f"{figures}, against its {PAPER_AGREEMENT:.0%} (at LS: {_percent(at_ls)})."
    )


def _fifteen_stories(results: Results) -> str:
    found = {level: results.agreement(_TALLEST, level) for level in ("elastic", "io", "ls")}
    if np.isnan(list(found.values())).all():
        return "Fifteen stories were not tested in this run."
    figures = ", ".join(f"{LEVELS[level]} {_percent(value)}" for level, value in found.items())
    if any(map(_near, found.values())):
        return f"Fifteen stories come near the paper at some level ({figures})."
    elastic = "" if np.isnan(found["elastic"]) else ", even when elastic"
    return f"Fifteen stories do not reproduce{elastic} (agreement: {figures})."


def _for_design(results: Results) -> str:
    if not results.at("io"):
        return "No pattern could be ranked."
    ranking = results.ranking("io", envelope=True)["agreement"]
    best = "" if ranking.index[0] == "mahmoudi" else f", and the paper's {ranking['mahmoudi']:.0%}"
    return (
        f"By each story's peak shear at IO, the best pattern is {ranking.index[0]}. It has "
        f"{ranking.iloc[0]:.0%}{best}."
    )


def _claim(holds: bool, claim: str, figures: str, why_not: str, *needed: float) -> str:
    if np.isnan(needed).any():
        return f"Not tested: {claim}. It takes more records or frames than gave a result."
    return f"Holds: {claim}. {figures}" if holds else f"Does not hold: {claim}. {figures} {why_not}"


def findings(results: Results) -> list[str]:
    found = results.at("ls")
    if not found:
        return ["No record brought a frame to Life Safety, so no conclusion was tested."]
    early, late = results.shift("elastic", "io"), results.shift("ls", "cp")
    scatter = {level: results.scatter(level) for level in LEVELS}
    powers = {count: height_exponent(one.mean) for count, one in found.items()}
    periods = [results.modes[count].periods[0] for count in found]
    trend = np.polyfit(periods, list(powers.values()), 1)[0] if len(found) > 1 else np.nan
    ranking = results.ranking("ls")["agreement"]
    return [
        _claim(
            early <= _SLIGHT, "the distribution barely changes up to IO",
            f"From the elastic state to IO, {early:.0%} of the force moves to other floors.",
            "The frames have yielded by then.", early,
        ),
        _claim(
            late <= _SLIGHT, "the distribution is steady near LS",
            f"From LS to CP, {late:.0%} of the force moves.",
            "The higher modes' part at the one instant that is sampled changes with the PGA.", late,
        ),
        _claim(
            scatter["cp"] > (1 + _SLIGHT) * max(scatter["io"], scatter["ls"]),
            "the distribution scatters near CP",
            "The scatter between records is "
            + ", ".join(f"{scatter[name]:.0%} at {LEVELS[name]}" for name in ("io", "ls", "cp"))
            + ".",
            "These hinges keep their strength through CP, so nothing new starts there.",
            *scatter.values(),
        ),
        _claim(
            trend > 0, "upper floors take more as the period grows",
            "At LS the forces act as high as those of w·H^k with k = "
            + ", ".join(f"{k:.2f} ({count} stories)" for count, k in powers.items()) + ".",
            "The base shear peaks when the higher modes add at the lower floors and subtract at "
            "the top.", trend,
        ),
        _claim(
            ranking["mahmoudi"] >= PAPER_AGREEMENT, "the paper's pattern agrees to 95% at LS",
            f"It agrees to {ranking['mahmoudi']:.0%} in the mean frame.",
            "It follows the first mode, which no longer governs that instant.",
        ),
        f"Patterns by mean agreement at LS: {_listed(ranking)}",
        "Against each story's own peak shear at LS, which is what a design must carry: "
        + _listed(results.ranking("ls", envelope=True)["agreement"]),
        *_ranges(results),
    ]  # fmt: skip


def _ranges(results: Results) -> list[str]:
    if not results.variants:
        return []
    others = ", ".join(
        f"{_percent(agreement(found))} {name}" for name, found in results.variants.items()
    )
    found = [f"With other choices that the paper leaves open, three stories at IO give {others}."]
    if every := results.variants.get(ALL_RECORDS):
        low, high = agreement_of_draws(every)
        found.append(
            f"The choice of records matters most. Of random suites of seven from these "
            f"{len(every.runs)}, nine in ten give {low:.0%} to {high:.0%}."
        )
    return found
