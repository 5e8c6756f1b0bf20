"""A named set of records."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import compress
from typing import TYPE_CHECKING, Any, overload

import numpy as np
from numpy.typing import NDArray

from records.checks import Array
from records.errors import InputError, RecordError
from records.record import Record
from records.showing import Numbers, Shown

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

    from records.design_spectra import DesignSpectrum


@dataclass(frozen=True, init=False, repr=False)
class Suite(Shown, Sequence[Record]):
    """Records with distinct names.

    A position or a name gives a record. A slice, a list of names or positions, or a list of one
    True or False for each record gives a smaller suite.

    Attributes:
        name: What tables and figures call it.
        left_out: One line, "file: reason", for each thing that reading passed over.
    """

    _records: tuple[Record, ...]
    name: str
    left_out: tuple[str, ...]

    def __init__(
        self, records: Iterable[Record], name: str = "suite", left_out: Iterable[str] = ()
    ) -> None:
        members = tuple(records)
        if not members:
            raise RecordError(f"{name} holds no records.")
        for member in members:
            if not isinstance(member, Record):
                raise RecordError(f"A suite holds records, not {member!r}. See records.read.")
        repeated, count = Counter(member.name for member in members).most_common(1)[0]
        if count > 1:
            raise RecordError(
                f'{name} has {count} records named "{repeated}". Give each its own name.'
            )
        object.__setattr__(self, "_records", members)
        object.__setattr__(self, "name", name)
        object.__setattr__(self, "left_out", tuple(left_out))

    def __len__(self) -> int:
        return len(self._records)

    def __iter__(self) -> Iterator[Record]:
        return iter(self._records)

    @overload
    def __getitem__(self, key: int | str) -> Record: ...
    @overload
    def __getitem__(self, key: slice | list[Any] | tuple[Any, ...] | NDArray[Any]) -> Suite: ...
    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, slice):
            return self._with(self._records[key])
        if isinstance(key, str):
            return self._named(key)
        if not isinstance(key, Iterable):
            return self._records[key]
        keys = list(key)
        if keys and all(isinstance(one, bool | np.bool_) for one in keys):
            if len(keys) != len(self):
                raise InputError(f"{self.name} has {len(self)} records, not {len(keys)}.")
            return self._with(compress(self, keys))
        return self._with(self[one] for one in keys)

    def __contains__(self, item: object) -> bool:
        return item in (self.names if isinstance(item, str) else self._records)

    @property
    def names(self) -> list[str]:
        """The records' names, in order."""
        return [record.name for record in self]

    def table(self) -> DataFrame:
        """Return a row for each record, indexed by name.

        The columns are `dt`, `npts`, `duration`, `scale`, `pga_g`, `magnitude`, `distance_km`,
        `vs30`, `site` and `description`, as in `Record`. What the files do not give is missing.
        """
        import pandas as pd

        numbers = dict.fromkeys(("magnitude", "distance_km", "vs30"), float)
        keys = ("name", "dt", "npts", "duration", "scale", "pga_g", *numbers, "site", "description")
        table = pd.DataFrame({key: [getattr(record, key) for record in self] for key in keys})
        return table.astype(numbers).set_index("name")

    def first(self, n: int) -> Suite:
        """Return a suite of the first records.

        Args:
            n: How many to take. If the suite has fewer, all are taken.
        """
        if not isinstance(n, int | np.integer) or n < 1:
            raise InputError(f"The number of records must be a whole number from 1 up, not {n!r}.")
        return self[:n]

    def sa_g(self, periods: float | Sequence[float] | Array, damping: float = 0.05) -> Array:
        """Return the pseudo-accelerations in g, with a row for each record.

        Args:
            periods: In s. A period of zero gives the PGA.
            damping: The ratio to critical damping.
        """
        return np.array([record.sa_g(periods, damping) for record in self])

    def scaled(self, factor: float) -> Suite:
        """Return a suite with every record scaled by the same factor.

        Args:
            factor: The factor on the acceleration.
        """
        return self._with(record.scaled(factor) for record in self)

    def scaled_to(
        self,
        *,
        pga_g: float | None = None,
        sa_g: float | None = None,
        period: float | None = None,
        damping: float = 0.05,
    ) -> Suite:
        """Return a suite with each record scaled to the same PGA, or to the same Sa.

        Args:
            pga_g: The peak ground acceleration, in g.
            sa_g: The pseudo-acceleration at `period`, in g.
            period: In s.
            damping: The damping ratio of `sa_g`.
        """
        return self._with(
            record.scaled_to(pga_g=pga_g, sa_g=sa_g, period=period, damping=damping)
            for record in self
        )

    def plot(
        self,
        ax: Axes | None = None,
        target: DesignSpectrum | None = None,
        *,
        label: str | None = None,
    ) -> Axes:
        """Draw the records' 5%-damped spectra, with their mean and median.

        Args:
            ax: Where to draw. By default a new figure.
            target: A design spectrum to draw with them.
            label: The suite's name in the legend.

        Returns:
            The axes.
        """
        from records.plots import plot_suite

        return plot_suite(self, ax, target, label)

    def _with(self, records: Iterable[Record]) -> Suite:
        return Suite(records, self.name, self.left_out)

    def _named(self, name: str) -> Record:
        if name in self.names:
            return self._records[self.names.index(name)]
        near = get_close_matches(name, self.names, 3) or self.names[:3]
        raise _NoSuchRecord(f'{self.name} has no record "{name}". It has {", ".join(near)}...')

    def _main_numbers(self) -> Numbers:
        peaks = [record.pga_g for record in self]
        return {
            "name": self.name,
            "records": str(len(self)),
            "PGA": f"{min(peaks):.3g} to {max(peaks):.3g} g",
            "left out": str(len(self.left_out) or ""),
        }


class _NoSuchRecord(RecordError, KeyError):
    __str__ = RecordError.__str__  # KeyError would put the message in quotes.
