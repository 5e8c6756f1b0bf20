"""What every study takes and gives."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from osmodels.description import require_choice
from procedures import studies
from procedures.presenting import Presented
from procedures.report.document import Block, Bullets, Figure, Heading, Report, Table, Text
from procedures.studies import opening

if TYPE_CHECKING:
    import pandas as pd

    from records.suite import Suite


@dataclass(frozen=True)
class Options:
    """With no `records` a study uses its stated subset of P695. `quick` must end in a minute."""

    records: "Suite | None" = None
    quick: bool = False
    workers: int | None = None
    out: Path | None = None  # where finished runs are kept
    progress: bool = False
    accept_older: bool = False  # stored runs of an older release or formula


@dataclass(frozen=True)
class Comparison:
    """A paper's value beside ours.

    Attributes:
        quantity: What is compared, with its unit.
        published: The paper's value.
        computed: Our value, or None if it could not be computed.
    """

    quantity: str
    published: float
    computed: float | None

    def __post_init__(self) -> None:
        value = math.nan if self.computed is None else float(self.computed)
        object.__setattr__(self, "computed", value if math.isfinite(value) else None)


@dataclass(frozen=True, eq=False, kw_only=True)
class Study(Presented):
    """The results of repeating a paper's analyses.

    Attributes:
        title: The report's title.
        source: The paper, by author and year, and what was run.
        verdict: Three sentences on how far the paper is reproduced, from this run's numbers.
        figure: The figure of our values against the paper's, which opens the report.
        comparisons: The paper's values beside ours.
        findings: What this run shows, in more detail than the verdict.
        assumptions: What was assumed where the paper is silent.
        failures: Every run that did not converge.
        tables: The study's own tables by name, in SI units.
        blocks: The report's other tables and figures.
    """

    title: str
    source: str
    verdict: Sequence[str] = ()
    figure: Figure | None = field(default=None, repr=False)
    comparisons: Sequence[Comparison]
    findings: Sequence[str]
    assumptions: Sequence[str] = field(repr=False)
    failures: Sequence[str] = ()
    tables: "Mapping[str, pd.DataFrame]" = field(repr=False)
    blocks: Sequence[Block] = field(repr=False)

    def __post_init__(self) -> None:
        verdict = tuple(self.verdict) or opening.counted_verdict(self.comparisons, self.failures)
        if len(verdict) != 3:
            raise ValueError(f"a study's verdict has three lines, not {len(verdict)}")
        figure = self.figure or opening.ratio_figure(self.comparisons)
        object.__setattr__(self, "verdict", verdict)
        object.__setattr__(self, "figure", replace(figure, name=opening.NAME))

    def table(self) -> "pd.DataFrame":
        """Return the published and computed values, with a row for each quantity."""
        import pandas as pd

        return pd.DataFrame([vars(row) for row in self.comparisons]).set_index("quantity")


def study(
    name: str,
    suite: "Suite | None" = None,
    *,
    quick: bool = False,
    workers: int | None = None,
    out: str | PathLike[str] | None = None,
    progress: bool = False,
    accept_older: bool = False,
) -> Study:
    """Repeat a paper's analyses, and set its values beside ours.

    Args:
        name: The study's name, such as "rocking-energy".
        suite: The records. The default is the study's own subset of FEMA P695.
        quick: Run only a small part, which takes under a minute.
        workers: The number of processes. The default is one for each core.
        out: A folder that keeps finished runs, so that an interrupted study can go on.
        progress: Show a progress bar.
        accept_older: Use stored runs of an older release or formula, instead of redoing them.

    Returns:
        The verdict, the comparisons and the study's tables.
    """
    require_choice("study", name, studies.STUDIES)
    module = import_module(f"{studies.__name__}.{name.replace('-', '_')}.study")
    folder = None if out is None else Path(out)
    return module.run(Options(suite, quick, workers, folder, progress, accept_older))


def study_report(result: Study) -> Report:
    rows = result.comparisons
    side_by_side = {
        "Quantity": [row.quantity for row in rows],
        "Published": [float(row.published) for row in rows],
        "Computed": [row.computed for row in rows],
        "Difference": [
            f"{row.computed / row.published - 1:+z.1%}"
            if row.published and row.computed is not None
            else None
            for row in rows
        ],
    }
    assert result.figure is not None
    summary: list[Block] = [result.figure, Bullets(result.verdict), Text(result.source)]
    if result.failures:
        summary += [Text("These runs gave no result:", alert=True), Bullets(result.failures)]
    summary += [Heading("Findings"), Bullets(result.findings), Table(side_by_side)]
    body = [*result.blocks, Heading("Assumptions"), Bullets(result.assumptions)]
    tables = {name: table.copy for name, table in result.tables.items()}
    return Report(result.title, summary, body, {"comparisons": result.table, **tables})
