"""Figures of records and spectra."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from records.checks import Array
from records.lettering import legend
from records.record import GRAVITY, Record

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from records.design_spectra import DesignSpectrum
    from records.suite import Suite

_LONGEST_PERIOD = 4.0
_SA_LABEL = "Pseudo-acceleration (g)"


def plot_record(record: Record, ax: Axes | None, label: str | None = None) -> Axes:
    ax = _axes(ax, "Time (s)", "Ground acceleration (g)", height=3.0)
    name = record.name + ("" if record.scale == 1 else f" × {record.scale:.3g}")
    label = label or f"{name} (PGA {record.pga_g:.3g} g)"
    ax.plot(record.time, record.acceleration / GRAVITY, linewidth=0.7, label=label)
    ax.margins(x=0)
    legend(ax, loc="upper right")
    return ax


def plot_suite(
    suite: Suite, ax: Axes | None, target: DesignSpectrum | None, label: str | None = None
) -> Axes:
    ax = _axes(ax, "Period (s)", _SA_LABEL)
    periods = np.append(0, np.geomspace(0.02, _LONGEST_PERIOD, 150))
    spectra = suite.sa_g(periods)
    name = label or suite.name
    (mean,) = ax.plot(periods, spectra.mean(axis=0), linewidth=2, label=f"{name}: mean")
    color = mean.get_color()
    ax.plot(periods, np.median(spectra, axis=0), "--", color=color, label=f"{name}: median")
    faint = min(0.35, len(suite) ** -0.5)
    lines = ax.plot(periods, spectra.T, color=color, alpha=faint, linewidth=0.6, zorder=1.5)
    lines[0].set_label(f"{name}: {len(suite)} record{'s' * (len(suite) > 1)}")
    if target is not None:
        target.plot(ax)
    return _finish_spectrum(ax)


def plot_design_spectrum(
    spectrum: DesignSpectrum, ax: Axes | None, label: str | None = None
) -> Axes:
    ax = _axes(ax, "Period (s)", _SA_LABEL)
    shortest, longest = spectrum._period_range
    periods = np.linspace(shortest, _LONGEST_PERIOD if np.isinf(longest) else longest, 801)
    ax.plot(periods, spectrum.sa_g(periods), linewidth=2, label=label or spectrum.name)
    return _finish_spectrum(ax)


def plot_curves(
    periods: Array,
    curves: Array,
    labels: Sequence[str],
    ylabel: str,
    ax: Axes | None,
    label: str | None = None,
) -> Axes:
    ax = _axes(ax, "Period (s)", ylabel)
    order = np.argsort(periods)
    for curve, own in zip(curves, labels, strict=True):
        name = f"{label}, {own}" if label else own
        ax.plot(periods[order], curve[order], marker="o" if order.size < 15 else "", label=name)
    return _finish_spectrum(ax)


def _axes(ax: Axes | None, xlabel: str, ylabel: str, height: float = 4.2) -> Axes:
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.subplots(figsize=(7, height), layout="constrained")[1]
    ax.set(xlabel=xlabel, ylabel=ylabel)
    ax.grid(True, alpha=0.3)
    return ax


def _finish_spectrum(ax: Axes) -> Axes:
    # The origin joins the data limits, so that curves added later still rescale the axes.
    ax.update_datalim([(0, 0)])
    ax.lines[-1].sticky_edges.y.append(0)
    ax.margins(x=0)
    legend(ax)
    return ax
