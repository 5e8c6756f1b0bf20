"""The load-pattern study's results, set beside the paper's."""

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from procedures.analysis.modal import Modes
from procedures.assessment.story_forces import StoryForces
from procedures.closed_form.load_patterns import Building, floor_forces
from procedures.report.document import Block, Figure, Heading, Table
from procedures.report.style import COLORS, MARKERS, axes, legend
from procedures.studies.base import Comparison
from procedures.studies.opening import NAME

if TYPE_CHECKING:
    from matplotlib.axes import Axes

LEVELS = {"elastic": "elastic", "io": "IO", "ls": "LS", "cp": "CP"}
PAPER_SHAPE, PAPER_PATTERN = (0.37, 0.83, 1.0), (0.24, 0.36, 0.41)  # of three stories
# Its time histories' floor forces at Life Safety, by stories and floor.
PAPER_FORCES = {
    3: {1: 0.28, 2: 0.35, 3: 0.37},
    15: {9: 0.07, 10: 0.10, 11: 0.10, 12: 0.11, 13: 0.12, 14: 0.12, 15: 0.12},
}
PAPER_AGREEMENT = 0.95
PAPER_RECORDS = 7
ALL_RECORDS, FIRST_COMPONENTS = "under 44 records", "under 22 records"  # in `Results.variants`


@dataclass(frozen=True, eq=False, kw_only=True)
class Results:
    """`forces` is by number of stories and level, and lacks those that no record reached."""

    sections: pd.DataFrame
    modes: dict[int, Modes]
    forces: dict[tuple[int, str], StoryForces]
    envelopes: dict[tuple[int, str], StoryForces]  # the same, from each story's own peak shear
    variants: dict[str, StoryForces | None]  # of three stories at IO, by what was changed
    runs: pd.DataFrame

    def measured(self, envelope: bool) -> dict[tuple[int, str], StoryForces]:
        return self.envelopes if envelope else self.forces

    def at(self, level: str, *, envelope: bool = False) -> dict[int, StoryForces]:
        return {n: found for (n, name), found in self.measured(envelope).items() if name == level}

    def agreement(self, stories: int, level: str, *, envelope: bool = False) -> float:
        """Of the paper's pattern. NaN if no record reached the level."""
        return agreement(self.measured(envelope).get((stories, level)))

    def floor_forces(self, *, envelope: bool = False) -> pd.DataFrame:
        tables = {
            key: found.table()
            .rename(columns={"time history": "mean"})
            .assign(deviation=pd.DataFrame(found.runs).std().to_numpy(), records=len(found.runs))
            for key, found in self.measured(envelope).items()
        }
        return pd.concat(tables, names=["stories", "level"]) if tables else pd.DataFrame()

    def errors(self, *, envelope: bool = False) -> pd.DataFrame:
        tables = {
            key: found.errors().assign(rank=range(1, len(found.patterns) + 1))
            for key, found in self.measured(envelope).items()
        }
        return pd.concat(tables, names=["stories", "level"]) if tables else pd.DataFrame()

    def ranking(self, level: str, *, envelope: bool = False) -> pd.DataFrame:
        """Means over the frames, best first."""
        errors = pd.concat(found.errors() for found in self.at(level, envelope=envelope).values())
        return errors.groupby("pattern").mean().sort_values("agreement", ascending=False)

    def shift(self, first: str, second: str) -> float:
        """The share of the force that moves between two levels, in the mean frame."""
        before, after = self.at(first), self.at(second)
        moved = [_distance(before[n].mean, after[n].mean) for n in before if n in after]
        return float(pd.Series(moved, dtype=float).mean())

    def scatter(self, level: str) -> float:
        spreads = [_scatter(found) for found in self.at(level).values()]
        return float(pd.Series(spreads, dtype=float).mean())


def agreement(found: StoryForces | None) -> float:
    return float(found.errors()["agreement"]["mahmoudi"]) if found else np.nan


def agreement_of_draws(found: StoryForces) -> tuple[float, float]:
    """The range that holds 90% of random suites as small as the paper's."""
    order = np.random.default_rng(0).random((10_000, len(found.runs))).argsort(axis=1)
    means = found.runs[order[:, :PAPER_RECORDS]].mean(axis=1)
    moved = np.abs(means - found.patterns["mahmoudi"]).sum(axis=1) / 2
    low, high = np.percentile(1 - moved, [5, 95])
    return float(low), float(high)


def _distance(first: np.ndarray, second: np.ndarray) -> float:
    return float(np.abs(first - second).sum(axis=-1).mean() / 2)


def _scatter(found: StoryForces) -> float:
    return _distance(found.runs, found.mean) if len(found.runs) > 1 else np.nan


def height_exponent(forces: np.ndarray) -> float:
    """The k for which forces ∝ H^k on equal floors act at the same height as these."""
    heights, powers = np.arange(1.0, len(forces) + 1), np.linspace(-4, 6, 1001)
    shapes = heights ** powers[:, None]
    return float(np.interp(forces @ heights, shapes @ heights / shapes.sum(axis=1), powers))


def paper_pattern() -> np.ndarray:
    """The paper's formula on its own three-story mode, whose exponent is at its least."""
    building = Building(np.ones(3), np.array([3.0, 6, 9]), np.array([0.5]), np.array([PAPER_SHAPE]))
    return floor_forces("mahmoudi", building)


def comparisons(results: Results) -> list[Comparison]:
    rows = [
        Comparison(f"Pattern on the paper's 3-story mode, floor {floor}", published, float(ours))
        for floor, (published, ours) in enumerate(
            zip(PAPER_PATTERN, paper_pattern(), strict=True), 1
        )
    ]
    for level, where in (("ls", ""), ("io", " at IO")):
        found = results.at(level)
        rows += [
            Comparison(
                f"Force at {LEVELS[level]} over base shear, {count} stories, floor {floor}",
                published, float(found[count].mean[floor - 1]) if count in found else None,
            )
            for count in results.modes
            for floor, published in PAPER_FORCES.get(count, {}).items()
        ]  # fmt: skip
        rows += _agreements(results, where, level)
    rows += _agreements(results, " while elastic", "elastic")
    for level in ("io", "ls"):
        rows += _agreements(results, f" with the envelope at {LEVELS[level]}", level, envelope=True)
    if every := results.variants.get(ALL_RECORDS):
        rows += [
            Comparison(
                f"Force at IO over base shear, 3 stories {ALL_RECORDS}, floor {floor}",
                published, float(every.mean[floor - 1]),
            )
            for floor, published in PAPER_FORCES[3].items()
        ]  # fmt: skip
    return rows + [
        Comparison(
            f"Agreement of its pattern at IO, 3 stories {name}",
            PAPER_AGREEMENT,
            agreement(found),
        )
        for name, found in results.variants.items()
    ]


def _agreements(
    results: Results, where: str, level: str, envelope: bool = False
) -> list[Comparison]:
    return [
        Comparison(
            f"Agreement of its pattern{where}, {count} stories", PAPER_AGREEMENT,
            results.agreement(count, level, envelope=envelope),
        )
        for count in results.modes
    ]  # fmt: skip


def opening_figure(results: Results) -> Figure:
    caption = "How well the paper's pattern agrees with the time histories, beside its claim."
    return Figure(NAME, caption, partial(_draw_agreement, results), wide=True)


def blocks(results: Results) -> list[Block]:
    found: list[Block] = []
    levels = [level for level in LEVELS if results.at(level)]
    if "ls" in levels:
        found += [Heading("The patterns, ranked")]
        found += [_ranking_table(results, levels, envelope) for envelope in (True, False)]
    for count, modes in results.modes.items():
        here = {level: results.at(level)[count] for level in levels if count in results.at(level)}
        if not here:
            continue
        found += [
            Heading(f"{count} stories, T = {modes.periods[0]:.2f} s"),
            Figure(f"levels-{count}", "Mean floor forces at each level.", partial(_levels, here)),
        ]
        for level, suffix in (("io", "-io"), ("ls", "")):
            if level in here:
                caption = f"The patterns at {LEVELS[level]}, beside the forces "
                instant, envelope = here[level].plot, results.envelopes[count, level].plot
                found += [
                    Figure(f"patterns-{count}{suffix}", caption + "at peak base shear.", instant),
                    Figure(f"envelope-{count}{suffix}", caption + "of the envelope.", envelope),
                ]
        found += [_forces_table(results, count, here), _errors_table(here)]
    return found


def _ranking_table(results: Results, levels: list[str], envelope: bool) -> Table:
    at_ls = results.ranking("ls", envelope=envelope)
    columns = {"Pattern": list(at_ls.index)}
    for level in levels:
        ranking = results.ranking(level, envelope=envelope).loc[at_ls.index]
        columns[f"Agreement, {LEVELS[level]}"] = [f"{v:.1%}" for v in ranking["agreement"]]
    columns["Worst story-shear error, LS"] = [f"{v:.0%}" for v in at_ls["story_shear_error"]]
    measure = (
        "By each story's own peak shear, which a design must carry."
        if envelope
        else "At the instant of peak base shear, as in the paper. Do not choose a pattern by this."
    )
    return Table(columns, f"{measure} Means over the frames; errors are shares of the base shear.")


def _forces_table(results: Results, count: int, levels: dict[str, StoryForces]) -> Table:
    columns = {"Floor": [str(floor) for floor in range(count, 0, -1)]}
    columns |= {
        k.capitalize(): list(names)[::-1] for k, names in results.sections.loc[count].items()
    }
    runs = results.runs[results.runs["stories"] == count]
    for level, found in levels.items():
        pga = runs["pga_g"][runs["level"].str.contains(level)].median()
        pairs = zip(found.mean, pd.DataFrame(found.runs).std(), strict=True)
        cells = [
            f"{mean:.3f}" + (f" ± {spread:.3f}" if spread >= 0 else "") for mean, spread in pairs
        ]
        columns[f"{LEVELS[level]}, {pga:.2f} g"] = cells[::-1]
    caption = "Floor force over base shear: mean and standard deviation, under the median PGA."
    return Table(columns, caption)


def _errors_table(levels: dict[str, StoryForces]) -> Table:
    columns = {}
    for level, found in levels.items():
        columns[f"Best first, {LEVELS[level]}"] = [
            f"{row.Index} {row.agreement:.0%} ({row.story_shear_error:.0%})"
            for row in found.errors().itertuples()
        ]
    return Table(columns, "Agreement, with the worst story-shear error in parentheses.")


def _levels(levels: dict[str, StoryForces], ax: "Axes") -> None:
    axes(ax, "Floor force over base shear", "Floor")
    for (level, found), color, marker in zip(levels.items(), COLORS, MARKERS, strict=False):
        floors = np.arange(1, len(found.mean) + 1)
        ax.plot(found.mean, floors, marker=marker, ms=4, color=color, label=LEVELS[level])
    if paper := PAPER_FORCES.get(len(floors)):
        ax.plot(list(paper.values()), list(paper), "kx--", linewidth=0.8, label="Paper, LS")
    ax.set_yticks(floors)
    legend(ax)


def _draw_agreement(results: Results, ax: "Axes") -> None:
    axes(ax, "Stories", "Agreement of the paper's pattern (%)")
    counts = list(results.modes)
    ax.axhline(100 * PAPER_AGREEMENT, color="black", ls="--", lw=1.2, label="Paper")
    for level, color in zip(("elastic", "io", "ls"), COLORS, strict=False):
        for envelope, style in ((False, "o-"), (True, "s:")):
            values = [100 * results.agreement(n, level, envelope=envelope) for n in counts]
            name = "Elastic" if level == "elastic" else LEVELS[level]
            label = f"{name}, {'envelope' if envelope else 'at peak base shear'}"
            ax.plot(
                counts, values, style, color=color, mfc="none" if envelope else color, label=label
            )
    if every := results.variants.get(ALL_RECORDS):
        label = f"IO, at peak base shear, {ALL_RECORDS}"
        ax.plot(3, 100 * agreement(every), "*", color=COLORS[1], mec="black", ms=12, label=label)
    ax.set(xticks=counts, ylim=(min(0, ax.get_ylim()[0]), 102))
    legend(ax, loc="center left", bbox_to_anchor=(1, 0.5))
