"""The units and axes that every table and figure shares."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from osmodels import units
from records import lettering
from records.showing import number as number

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Okabe and Ito's colors, which readers with color blindness can tell apart.
COLORS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#8C6D31")
MARKERS = ("o", "s", "^", "D", "v", "P", "X")
FAINT, MUTED, INK = "#B8BDC4", "#6B7482", "#1C2330"

_SHOWN = {
    "length": (("mm", units.mm), ("in", units.inch)),
    "height": (("m", units.m), ("ft", units.ft)),
    "force": (("kN", units.kN), ("kip", units.kip)),
    "moment": (("kN·m", units.kN), ("kip·ft", units.kip * units.ft)),
    "energy": (("kJ", units.kN), ("kip·ft", units.kip * units.ft)),
    "stiffness": (("kN/mm", units.kN / units.mm), ("kip/in", units.kip / units.inch)),
    "mass": (("t", units.tonne), ("kip·s²/in", units.kip / units.inch)),
    "rotation": (("rad", 1.0), ("rad", 1.0)),
    "ratio": (("%", 0.01), ("%", 0.01)),
    "time": (("s", 1.0), ("s", 1.0)),
}


@dataclass(frozen=True)
class Unit:
    """Called with an SI value, it gives the number to show."""

    symbol: str
    size: float

    def __call__(self, value: Any) -> Any:
        return value / self.size

    def label(self, name: str) -> str:
        return f"{name} ({self.symbol})"

    def text(self, value: float) -> str:
        return f"{number(value / self.size)}{'' if self.symbol == '%' else ' '}{self.symbol}"


def unit(quantity: str, us: bool = False) -> Unit:
    return Unit(*_SHOWN[quantity][us])


def axes(ax: "Axes | None", xlabel: str = "", ylabel: str = "") -> "Axes":
    """The given axes or new ones, labeled and in the house style."""
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.subplots(figsize=(6.4, 4.2), layout="constrained")[1]
    ax.set(xlabel=xlabel, ylabel=ylabel)
    if not ax.lines:  # a further curve takes the next color
        ax.set_prop_cycle(color=COLORS)
    ax.grid(color="#E6E8EB", linewidth=0.7)
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def from_origin(ax: "Axes") -> None:
    """Start both axes at zero, in a way that lets a curve drawn later still widen them."""
    ax.update_datalim([(0, 0)])
    for edges in ax.lines[-1].sticky_edges:
        edges.append(0)
    ax.autoscale_view()


def named(label: str | None, name: str) -> str:
    """A legend's entry for one of several things that are drawn under a caller's `label`."""
    return f"{label}: {name}" if label else name


def legend(ax: "Axes", **options: Any) -> None:
    """A legend in the house style, which shows names as they are written."""
    lettering.legend(ax, edgecolor="none", framealpha=0.85, fontsize="small", **options)
