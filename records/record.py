"""One component of ground acceleration."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from records import checks
from records.checks import Array
from records.elastic import pseudo_acceleration
from records.errors import InputError, RecordError
from records.showing import Numbers, Shown

if TYPE_CHECKING:
    from matplotlib.axes import Axes

GRAVITY = 9.80665
"""The standard acceleration of gravity, in m/s²."""
_MOST_PERIODS = 100_000


@dataclass(frozen=True)
class Event(Shown):
    """One earthquake in a record, with its place in time.

    Attributes:
        record: The earthquake alone, at its own step and its present scale.
        start: The time of its first sample, in s.
        end: The end of the rest that follows it, in s. The next event starts there.
    """

    record: Record
    start: float
    end: float

    @property
    def name(self) -> str:
        """The name of the event's record."""
        return self.record.name

    @property
    def shaking_end(self) -> float:
        """The time of the event's last sample, in s."""
        return self.start + self.record.duration

    def _main_numbers(self) -> Numbers:
        return {
            "name": self.name,
            "PGA": f"{self.record.pga_g:.3g} g",
            "shaking": f"from {self.start:.4g} to {self.shaking_end:.4g} s",
        }


@dataclass(frozen=True, eq=False)
class Record(Shown):
    """One component of ground acceleration, with its first sample at t = 0.

    Attributes:
        name: What tables and figures call it.
        dt: The time step, in s.
        acceleration: The samples, in m/s². They cannot be changed.
        scale: The product of all factors applied since the record was read.
        description: The event, station and direction, as the file gives them.
        magnitude: The earthquake's magnitude, on the scale that the file uses. None if unknown.
        distance_km: The distance to the source, as the file measures it. None if unknown.
        vs30: The site's mean shear-wave velocity in the top 30 m, in m/s. None if unknown.
        site: The site's class or soil, as the file writes it. None if unknown.
    """

    name: str
    dt: float
    acceleration: Array = field(repr=False)
    scale: float = 1.0
    description: str = ""
    _: KW_ONLY
    magnitude: float | None = field(default=None, repr=False)
    distance_km: float | None = field(default=None, repr=False)
    vs30: float | None = field(default=None, repr=False)
    site: str | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        try:
            dt = checks.positive("dt", self.dt)
            samples = checks.finite_array("acceleration", self.acceleration)
        except InputError as error:
            raise RecordError(f"{self.name}: {error}") from None
        if samples.ndim != 1 or samples.size < 2:
            raise RecordError(f"{self.name}: acceleration must be one list of two or more samples.")
        samples = samples + 0.0  # A private copy, in which -0.0 hashes like 0.0.
        samples.flags.writeable = False
        object.__setattr__(self, "dt", dt)
        object.__setattr__(self, "acceleration", samples)

    def __reduce__(self) -> tuple[Any, ...]:
        # Through the constructor, so that the copy is read-only too.
        return partial(type(self), **{f.name: getattr(self, f.name) for f in fields(self)}), ()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Record):
            return NotImplemented
        return (self.name, self.content_hash) == (other.name, other.content_hash)

    def __hash__(self) -> int:
        return hash((self.name, self.content_hash))

    @cached_property
    def content_hash(self) -> str:
        """SHA-256 of the step and the samples; the name plays no part."""
        values = np.append(self.dt, self.acceleration).astype("<f8")
        return hashlib.sha256(values.tobytes()).hexdigest()

    @property
    def events(self) -> tuple[Event, ...]:
        """The earthquakes in this record: one, unless `records.sequence` made it."""
        return (Event(self, 0.0, self.duration),)

    @property
    def npts(self) -> int:
        """The number of samples."""
        return self.acceleration.size

    @property
    def duration(self) -> float:
        """The time of the last sample, in s."""
        return (self.npts - 1) * self.dt

    @property
    def time(self) -> Array:
        """The time of each sample, in s."""
        return np.arange(self.npts, dtype=float) * self.dt

    @property
    def pga_g(self) -> float:
        """The peak ground acceleration, in g."""
        return float(np.abs(self.acceleration).max()) / GRAVITY

    @property
    def velocity(self) -> Array:
        """Ground velocity in m/s, integrated from rest."""
        return running_integral(self.acceleration, self.dt)

    @property
    def displacement(self) -> Array:
        """Ground displacement in m, exact for an acceleration that is linear between samples."""
        correction = self.dt**2 / 12 * (self.acceleration - self.acceleration[0])
        return running_integral(self.velocity, self.dt) - correction

    @overload
    def sa_g(self, periods: float, damping: float = 0.05) -> float: ...
    @overload
    def sa_g(self, periods: Sequence[float] | Array, damping: float = 0.05) -> Array: ...
    def sa_g(self, periods: Any, damping: float = 0.05) -> Any:
        """Return the pseudo-acceleration in g, at one period or many.

        Args:
            periods: In s. A period of zero gives the PGA.
            damping: The ratio to critical damping.
        """
        periods = checks.array_at_least("period", periods, 0)
        checks.require_few("periods", periods.size, _MOST_PERIODS)
        ratio = checks.single("damping", checks.damping_ratios(damping))
        peaks = pseudo_acceleration(self.acceleration, self.dt, periods.ravel(), ratio)
        return checks.float_if_scalar(peaks.reshape(periods.shape) / GRAVITY)

    def scaled(self, factor: float) -> Record:
        """Return a scaled copy of this record.

        Args:
            factor: The factor on the acceleration. A negative factor reverses its direction.
        """
        factor = checks.single("scale factor", checks.finite_array("scale factor", factor))
        return replace(self, acceleration=self.acceleration * factor, scale=self.scale * factor)

    def last_scaled(self, factor: float) -> Record:
        """Return a copy with the last event scaled, and any earlier events unchanged.

        Args:
            factor: The factor on the last event's acceleration.
        """
        return self.scaled(factor)

    def scaled_to(
        self,
        *,
        pga_g: float | None = None,
        sa_g: float | None = None,
        period: float | None = None,
        damping: float = 0.05,
    ) -> Record:
        """Return this record scaled to a PGA, or to a pseudo-acceleration.

        Args:
            pga_g: The wanted peak ground acceleration, in g.
            sa_g: The wanted pseudo-acceleration, in g. It needs `period`.
            period: The period of `sa_g`, in s.
            damping: The damping ratio of `sa_g`.
        """
        if pga_g is not None and sa_g is None and period is None:
            target, present = checks.positive("pga_g", pga_g), self.pga_g
        elif pga_g is None and sa_g is not None and period is not None:
            target = checks.positive("sa_g", sa_g)
            present = self.sa_g(checks.at_least("period", period, 0), damping)
        else:
            raise InputError("Give either pga_g, or both sa_g and period.")
        require_motion(self)
        return self.scaled(target / present)

    def plot(self, ax: Axes | None = None, *, label: str | None = None) -> Axes:
        """Draw the acceleration against time.

        Args:
            ax: Where to draw. By default a new figure.
            label: The curve's name in the legend.

        Returns:
            The axes.
        """
        from records.plots import plot_record

        return plot_record(self, ax, label=label)

    def _main_numbers(self) -> Numbers:
        return {
            "name": self.name + f" × {self.scale:.3g}" * (self.scale != 1),
            "PGA": f"{self.pga_g:.3g} g",
            "duration": f"{self.duration:.4g} s",
            "step": f"{self.dt:g} s",
            "description": self.description,
        }


def running_integral(values: Array, dt: float) -> Array:
    """The trapezoidal integral from the first sample to each."""
    return np.append(0.0, np.cumsum(values[1:] + values[:-1]) * (dt / 2))


def require_motion(record: Record) -> None:
    if not record.acceleration.any():
        raise RecordError(f"{record.name}: every sample is zero. Use a record that holds motion.")
