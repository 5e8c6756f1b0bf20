"""The file of one binary recorder. Each of its rows is doubles, and then a newline."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from io import SEEK_END, FileIO
from pathlib import Path

import numpy as np

_MOST_BYTES_HELD = 40e6  # a larger file is read a block at a time, whenever it is needed
_ROWS_AT_ONCE = 256


@dataclass(eq=False)
class Channel:
    """Column 0 is the time, and row 0 is the starting state, which the file does not hold.

    Attributes:
        spans: The columns of each node or element.
        first: Row 0.
        to_si: What turns the file's columns after the time into SI.
        rows: The rows that count, of all that were recorded. They rise.
    """

    spans: dict[int, range]
    first: np.ndarray
    path: Path
    to_si: list[float] | float = 1.0
    rows: np.ndarray = field(default_factory=lambda: np.zeros(1, dtype=int))
    _held: np.ndarray | None = field(default=None, init=False)  # every row that has been read
    _file: FileIO | None = field(default=None, init=False)

    def recorded(self) -> int:
        """How many rows there are by now, with row 0."""
        try:
            return 1 + self.path.stat().st_size // (self.first.nbytes + 1)
        except FileNotFoundError:
            return 1

    def last_row(self) -> np.ndarray:
        """It may be wanted after every step, so the file stays open until `close`."""
        if self._file is None:
            if self.recorded() == 1:
                return self.first
            self._file = FileIO(self.path)
        row, size = np.empty(len(self.first)), self.first.nbytes + 1
        self._file.seek((self._file.seek(0, SEEK_END) // size - 1) * size)
        self._file.readinto(row.data)
        if self.to_si != 1.0:
            row[1:] *= self.to_si
        return row

    def close(self) -> None:
        if self._file is not None:
            self._file.close()

    def since(self, start: int) -> np.ndarray:
        """Every row that has been recorded, from row `start` on."""
        return self._read(start, self.recorded())

    def block(self, rows: slice) -> np.ndarray:
        """Some of the rows that count. The caller must not change them.

        Each column lies in one piece in memory, so its transpose is quick to index.
        """
        chosen = self.rows[rows]
        start, stop = int(chosen[0]), int(chosen[-1]) + 1
        values = self._up_to_date()[start:stop] if self._fits else self._read(start, stop)
        return values if len(values) == len(chosen) else values.T[:, chosen - start].T

    def columns(self, columns: Sequence[int] | np.ndarray) -> np.ndarray:
        if self._fits:
            return self.block(slice(None)).T[columns].T
        result = np.empty((len(self.rows), len(columns)), order="F")
        for start in range(0, len(result), _ROWS_AT_ONCE):
            rows = slice(start, start + _ROWS_AT_ONCE)
            result[rows] = self.block(rows)[:, columns]
        return result

    @property
    def _fits(self) -> bool:
        return bool(self.rows[-1] * self.first.nbytes < _MOST_BYTES_HELD)

    def _up_to_date(self) -> np.ndarray:
        """A recorder only appends, so no row is read twice."""
        before, count = self.first[None] if self._held is None else self._held, self.rows[-1] + 1
        if len(before) >= count:
            return before
        held = np.empty((count, len(self.first)), order="F")
        held[: len(before)] = before
        self._fill(held[len(before) :], len(before))
        self._held = held
        return held

    def _read(self, start: int, stop: int) -> np.ndarray:
        values = np.empty((stop - start, len(self.first)), order="F")
        if start == 0:
            values[0] = self.first
        if len(written := values[start == 0 :]):
            self._fill(written, max(start, 1))
        return values

    def _fill(self, values: np.ndarray, start: int) -> None:
        """From the file, with row `start` and those after it."""
        size = self.first.nbytes + 1
        with self.path.open("rb") as file:
            file.seek((start - 1) * size)
            for at in range(0, len(values), _ROWS_AT_ONCE):
                part = values[at : at + _ROWS_AT_ONCE]
                data = file.read(len(part) * size)
                part[:] = np.ndarray(part.shape, float, data, strides=(size, 8))
        if self.to_si != 1.0:
            values[:, 1:] *= self.to_si
