"""A campaign: the IDAs of several models under one suite, side by side."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from osmodels.description import require_choice
from osmodels.model import Model, require_model
from procedures.campaign.curves import IDA
from procedures.campaign.grid import Grid, describe, listed_grid, variants
from procedures.campaign.ida import Method, trace
from procedures.execution.runner import Runner
from procedures.execution.runs import Settings
from procedures.presenting import Presented, report
from records.errors import InputError
from records.record import Record

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False)
class Campaign(Presented):
    """The IDAs of several models. Each table starts with the model and the keys of the grid.

    Attributes:
        name: The title of the report.
        idas: By model name, its IDA.
        parameters: By model name, its values of the grid's keys.
    """

    name: str
    idas: dict[str, IDA] = field(repr=False)
    parameters: dict[str, dict[str, Any]] = field(repr=False)

    @property
    def runs(self) -> "pd.DataFrame":
        """A row for each model and run."""
        return self._stacked(lambda ida: ida.runs)

    @property
    def stories(self) -> "pd.DataFrame":
        """A row for each model, run and story."""
        return self._stacked(lambda ida: ida.stories)

    @property
    def components(self) -> "pd.DataFrame":
        """A row for each model, run and component."""
        return self._stacked(lambda ida: ida.components)

    @property
    def failed(self) -> "pd.DataFrame":
        """Every run that gave no result, with its reason and its log."""
        return self._stacked(lambda ida: ida.failed)

    @property
    def runs_reused(self) -> int:
        """The number of runs that came from the store."""
        return sum(ida.runs_reused for ida in self.idas.values())

    def capacities(self, limit: str = "collapse", threshold: float | None = None) -> "pd.DataFrame":
        """Return each model's `IDA.capacities`, in one table.

        Args:
            limit: "collapse", "io", "ls" or "cp", or a demand among the columns of `runs`.
            threshold: The demand's limit, in the demand's units.
        """
        return self._stacked(lambda ida: ida.capacities(limit, threshold))

    def percentiles(self, demand: str = "drift") -> "pd.DataFrame":
        """Return each model's `IDA.percentiles`, in one table.

        Args:
            demand: A column of `runs`, such as "drift" or "park_ang".
        """
        return self._stacked(lambda ida: ida.percentiles(demand).reset_index())

    def fragilities(self) -> "pd.DataFrame":
        """Return a table of fits, with a row for each model and limit state."""
        return self._stacked(IDA.fragilities)

    def plot(self, ax: "Axes | None" = None, *, label: str | None = None) -> "Axes":
        """Draw each model's collapse fragility.

        Args:
            ax: Where to draw. By default a new figure.
            label: What the legend puts before each model's name.

        Returns:
            The axes.
        """
        return report.plot_fragilities(
            {name: ida.fragility() for name, ida in self.idas.items()}, ax, label=label
        )

    def write(self, folder: str | PathLike[str]) -> Path:
        """Write the CSV tables, the figures and report.html, and return the report's path.

        Args:
            folder: Where to write. It is made if it does not exist.
        """
        return report.write_folder(report.campaign_report(self), Path(folder).expanduser())

    def _stacked(self, table_of: "Callable[[IDA], pd.DataFrame]") -> "pd.DataFrame":
        import pandas as pd

        tables = []
        for name, ida in self.idas.items():
            table = table_of(ida)
            for key, value in reversed({"model": name, **self.parameters[name]}.items()):
                plain = value if isinstance(value, int | float) else str(value)
                table.insert(0, f"grid.{key}" if key in table else key, plain)
            tables.append(table)
        return pd.concat([table for table in tables if len(table)] or tables[:1], ignore_index=True)


def run_campaign(
    models: Model | Iterable[Model] | Mapping[str, Model],
    suite: Iterable[Record] | Record,
    *,
    grid: Grid | None = None,
    name: str = "Campaign",
    out: str | PathLike[str] | None = None,
    workers: int | None = None,
    progress: bool = False,
    client: Any = None,
    timeout: float | None = None,
    **options: Any,
) -> Campaign:
    """Run the IDA of each model, or of each of its variants, on the same workers.

    Args:
        models: A model, a list of them, or a dict of them by name.
        suite: The records.
        grid: Values by key, as in {"damping": [0.02, 0.05], "concrete.fc": ["25 MPa"]}. Every
            combination is a model.
        name: The title of the report.
        out: A folder in which finished runs are kept, so that none is repeated.
        workers: The number of processes; by default one for each core.
        progress: Show a progress bar.
        client: A Dask client, to use instead of `workers`.
        timeout: A run that takes no step for this many seconds has hung.
        **options: Any other argument of `ida`.

    Returns:
        Each model's IDA, and their tables stacked.
    """
    runner = Runner(
        workers=workers,
        out=out,
        progress=progress,
        client=client,
        timeout=timeout,
        accept_older=options.pop("accept_older", False),
    )
    return compare(name, expand(models, grid or {}), suite, method_from(options), runner)


Members = dict[str, tuple[dict[str, Any], Model]]


def compare(
    name: str, members: Members, suite: Iterable[Record] | Record, method: Method, runner: Runner
) -> Campaign:
    idas = trace({label: model for label, (_, model) in members.items()}, suite, method, runner)
    return Campaign(name, idas, {label: parameters for label, (parameters, _) in members.items()})


def method_from(options: Mapping[str, Any]) -> Method:
    of_runs = {each.name for each in fields(Settings)}
    known = of_runs | {each.name for each in fields(Method)} - {"settings"}
    for key in options:
        require_choice("argument", key, sorted(known))
    settings = Settings(**{key: value for key, value in options.items() if key in of_runs})
    return Method(settings=settings, **{k: v for k, v in options.items() if k not in of_runs})


def expand(models: Any, grid: Grid, *, from_file: bool = False) -> Members:
    """Every model over the grid, each under a name of its own."""
    single = isinstance(models, Model | str) or not isinstance(models, Iterable)
    listed = (
        [models] if single else list(models.values() if isinstance(models, Mapping) else models)
    )
    if not listed:
        raise InputError("a campaign needs at least one model")
    for model in listed:
        require_model(model)
    grid = listed_grid(grid, len(listed))
    names = list(map(str, models)) if isinstance(models, Mapping) else [m.title for m in listed]
    repeats = Counter(names)
    members: Members = {}
    for number, (name, model) in enumerate(zip(names, listed, strict=True), start=1):
        base = f"{name} ({number})" if repeats[name] > 1 else name
        for parameters, variant in variants(model, grid, from_file=from_file):
            words = [base] * (len(listed) > 1 or not grid) + [describe(parameters)] * bool(grid)
            members[": ".join(words)] = parameters, variant
    return members
