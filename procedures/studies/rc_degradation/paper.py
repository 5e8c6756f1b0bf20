"""The tables of Ghodrati Amiri and Kourehli, in SI units and under our names."""

import re
from importlib import resources

import pandas as pd

from osmodels.units import cm, tonf

CASE = ["frame", "hazard_g"]
SPECTRA = {0.2: (1.0154, 0.2689), 0.25: (1.27, 0.33635)}  # SS and S1, by hazard level
# Each record's name in the paper, by PEER's code for its station and component.
_RECORDS = {
    "FOC000": "Friuli", "ARC000": "Kocaeli", "DSP000": "Landers", "AND270": "LomaPrieta",
    "ORR090": "Northridge", "TMB205": "Parkfield", "ORR021": "SanFernando", "TABL1": "Tabas",
}  # fmt: skip


def published() -> tuple[pd.DataFrame, pd.DataFrame]:
    """The paper's targets, and the means of its time histories."""
    targets = _read("rc-target-displacements.csv", [*CASE, "pattern"]).assign(C1=1, C2=1, C3=1)
    return targets, with_ratios(_read("rc-dynamic-means.csv", CASE), targets, targets)


def by_record() -> pd.DataFrame:
    """Each time history's index and peak. The paper gives no peaks for the bilinear frames."""
    return _read("rc-by-record.csv", [*CASE, "rule", "record"])


def record_name(ours: str) -> str | None:
    """The paper's name for a record, or None if it is not one of its eight."""
    plain = re.sub(r"[^A-Z0-9]", "", ours.upper())
    return next((name for code, name in _RECORDS.items() if code in plain), None)


def has_its_records(names: list[str]) -> bool:
    return sorted(record_name(name) or "" for name in names) == sorted(_RECORDS.values())


def with_ratios(means: pd.DataFrame, targets: pd.DataFrame, papers: pd.DataFrame) -> pd.DataFrame:
    """Add peak over target, which is the C2 that the analyses imply, and the damage ratios."""
    means = means.assign(target=larger(targets))
    bilinear = means["damage_bilinear"].where(means["damage_bilinear"] > 0)
    for rule in ("clough", "takeda"):
        means[f"c2_{rule}"] = means[f"roof_{rule}"] / means["target"]
        means[f"over_paper_target_{rule}"] = means[f"roof_{rule}"] / larger(papers)
        means[f"damage_ratio_{rule}"] = means[f"damage_{rule}"] / bilinear
    return means.assign(roof_ratio=means["roof_takeda"] / means["roof_clough"])


def larger(targets: pd.DataFrame) -> pd.Series:
    return targets["target"].unstack("pattern").max(axis=1, skipna=False)


def _read(name: str, index: list[str]) -> pd.DataFrame:
    with resources.files(__package__).joinpath("published", name).open("rb") as file:
        table = pd.read_csv(file, index_col=index, comment="#")
    for suffix, size in (("_tonf_per_cm", tonf / cm), ("_cm", cm), ("_s", 1.0)):
        for column in [name for name in table if name.endswith(suffix)]:
            table[column.removesuffix(suffix)] = table.pop(column) * size
    return table
