"""Periods and mode shapes, after gravity."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from osmodels.engine import ops
from osmodels.errors import ModelError
from osmodels.model import Model
from osmodels.structure import Structure
from procedures.analysis.gravity import stand, stand_untouched
from procedures.analysis.sway import sway_modes
from procedures.closed_form.load_patterns import Building, floor_forces
from procedures.presenting import Presented, report
from records.errors import InputError, OutOfRangeWarning

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from records.design_spectra import DesignSpectrum

_DEFAULT_MODES = 6


@dataclass(frozen=True, eq=False)
class Modes(Presented):
    """The modes in which the floors sway, after gravity.

    Attributes:
        model: The model that was analyzed.
        structure: Its floors, components and damping.
        periods: In s, the longest first.
        shapes: A row for each mode and a column for each floor, scaled to 1 at the roof.
    """

    model: Model = field(repr=False)
    structure: Structure = field(repr=False)
    periods: np.ndarray
    shapes: np.ndarray = field(repr=False)
    _numbers: tuple[int, ...] = field(default=(), repr=False)  # among all of the engine's modes
    _base_shapes: np.ndarray | None = field(default=None, repr=False)  # at the base's masses

    @property
    def _inertia(self) -> tuple[np.ndarray, np.ndarray]:
        """The masses that sway, and the shapes at them: the floors, and any slab at the base."""
        if self._base_shapes is None:
            return self.structure.masses, self.shapes
        slab = list(self.structure.dynamics.base_masses.values())
        return np.append(self.structure.masses, slab), np.hstack([self.shapes, self._base_shapes])

    @property
    def _modal_masses(self) -> np.ndarray:
        masses, shapes = self._inertia
        return shapes**2 @ masses

    @property
    def participation(self) -> np.ndarray:
        """Each mode's participation at the roof."""
        masses, shapes = self._inertia
        return (shapes @ masses) / self._modal_masses

    @property
    def mass_ratio(self) -> np.ndarray:
        """Each mode's effective mass over the whole mass."""
        masses, shapes = self._inertia
        return self.participation * (shapes @ masses) / masses.sum()

    def floor_forces(self, pattern: str, spectrum: "DesignSpectrum | None" = None) -> np.ndarray:
        """Return a lateral force for each floor, scaled so that they sum to 1.

        Args:
            pattern: The name of a load pattern, such as "first-mode".
            spectrum: For the "modal" pattern. By default that of the model's site.
        """
        if spectrum is None and self.model.site is not None:
            spectrum = self.model.site.spectrum()
        sa_g = None if spectrum is None else lambda period: float(spectrum.sa_g(period))
        masses, elevations = self.structure.masses, self.structure.elevations
        return floor_forces(pattern, Building(masses, elevations, self.periods, self.shapes, sa_g))

    def table(self) -> "pd.DataFrame":
        """Return a row for each mode: its period in s, participation and share of the mass."""
        import pandas as pd

        columns = {
            "period": self.periods,
            "participation": self.participation,
            "mass_ratio": self.mass_ratio,
        }
        return pd.DataFrame(columns, index=pd.RangeIndex(1, len(self.periods) + 1, name="mode"))

    def plot(
        self, ax: "Axes | None" = None, *, us: bool = False, label: str | None = None
    ) -> "Axes":
        """Draw the mode shapes, and return the axes.

        Args:
            ax: Where to draw. By default a new figure.
            us: Show heights in feet.
            label: What the legend puts before each mode's name.
        """
        return report.plot_modes(self, ax, us=us, label=label)


def _no_modes(structure: Structure) -> ModelError:
    cause = structure.dynamics.false_mass or "the model has no mass along x"
    return ModelError(f"{cause}, so it has no periods; as it is, it can only be pushed or cycled")


class _NoModes(Modes):
    """Of a structure with no mass. Whatever needs its periods or shapes is told why it cannot."""

    def __init__(self, model: Model, structure: Structure) -> None:
        vars(self).update(model=model, structure=structure)

    def __getattr__(self, name: str) -> np.ndarray:
        raise _no_modes(self.structure) if name in ("periods", "shapes") else AttributeError(name)

    def floor_forces(self, pattern: str, spectrum: "DesignSpectrum | None" = None) -> np.ndarray:
        heights = self.structure.elevations
        if pattern == "uniform":
            return np.full(len(heights), 1 / len(heights))
        if pattern != "first-mode":
            return super().floor_forces(pattern, spectrum)
        message = "the model has no modes, so floor forces that grow with height replace the first"
        warnings.warn(message, OutOfRangeWarning, stacklevel=1)
        return heights / heights.sum()


def modal(model: Model, modes: int | None = None) -> Modes:
    """Return the periods and shapes of the modes in which the floors sway, after gravity.

    Args:
        model: A model of any system.
        modes: How many to find. By default one for each floor, up to six.
    """
    return solve_modes(model, stand(model), modes)


def modes_before_steps(model: Model, structure: Structure, *, static: bool = False) -> Modes:
    """The modes of the model that stands in the domain, which is left ready to be loaded."""
    if static and structure.static_caveat:
        structure = _doubted(structure, structure.static_caveat)
    massless = static and not structure.has_mass
    modes = _NoModes(model, structure) if massless else solve_modes(model, structure)
    if structure.solving.nudge == "undone":
        stand_untouched(model)
    return modes


def solve_modes(model: Model, structure: Structure, count: int | None = None) -> Modes:
    """The modes of the model that stands in the domain."""
    if not structure.has_mass:
        raise _no_modes(structure)
    floors = len(structure.floors)
    count = min(floors, _DEFAULT_MODES) if count is None else count
    if not 1 <= count <= floors:
        raise InputError(f"the model has {floors} floors; ask for 1 to {floors} modes")
    set_aside = {node: ops.nodeMass(node) for node in structure.dynamics.local_masses}
    for node, mass in set_aside.items():
        ops.mass(node, *[0.0] * len(mass))
    squares, numbers = sway_modes(structure, count)
    for node, mass in set_aside.items():
        ops.mass(node, *mass)
    shapes = _shapes([floor.node for floor in structure.floors], numbers)
    # Each solver scales its modes differently. A mode may leave the roof at rest.
    largest = np.abs(shapes).max(axis=1)
    at_roof = np.where(np.abs(shapes[:, -1]) > 1e-9 * largest, shapes[:, -1], largest)
    # The default solver starts at random, and its last bits would make no two runs alike.
    periods = np.array([float(f"{period:.10g}") for period in 2 * np.pi / np.sqrt(squares)])
    structure = replace(structure, damping=structure.damping.at(float(periods[0])))
    known = np.array(structure.dynamics.known_periods)
    if len(known) and np.abs(known / periods[0] - 1).min() > 0.01:
        doubt = f"the first period is {periods[0]:.4g} s, but the script found {known[0]:.4g} s"
        structure = _doubted(structure, doubt)
    slab = list(structure.dynamics.base_masses)
    at_base = _shapes(slab, numbers) / at_roof[:, None] if slab else None
    return Modes(model, structure, periods, shapes / at_roof[:, None], tuple(numbers), at_base)


def _shapes(nodes: Sequence[int], modes: Sequence[int]) -> np.ndarray:
    return np.array([[ops.nodeEigenvector(node, mode, 1) for node in nodes] for mode in modes])


def _doubted(structure: Structure, caveat: str) -> Structure:
    warnings.warn(caveat, OutOfRangeWarning, stacklevel=1)
    return replace(structure, caveats=(*structure.caveats, caveat))
