"""How an earthquake's force is shared among the floors, beside the closed-form patterns."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from osmodels.description import require_choice
from procedures.analysis.modal import Modes
from procedures.analysis.time_history import TimeHistory
from procedures.closed_form.load_patterns import PATTERNS, forces_from_shears, story_shears
from procedures.presenting import Presented, report
from records.errors import InputError

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from records.design_spectra import DesignSpectrum


@dataclass(frozen=True, eq=False)
class StoryForces(Presented):
    """Floor forces over the base shear, from the ground up. Each set sums to 1.

    Attributes:
        runs: A row for each time history, and a column for each floor.
        patterns: The forces of each closed-form pattern, by its name.
    """

    runs: np.ndarray = field(repr=False)
    patterns: dict[str, np.ndarray] = field(repr=False)

    @property
    def mean(self) -> np.ndarray:
        """The mean of the time histories' forces at each floor."""
        return self.runs.mean(axis=0)

    def table(self) -> "pd.DataFrame":
        """Return a row for each floor, with the mean force and each pattern's."""
        import pandas as pd

        floors = pd.RangeIndex(1, len(self.mean) + 1, name="floor")
        return pd.DataFrame({"time history": self.mean, **self.patterns}, index=floors)

    def errors(self) -> "pd.DataFrame":
        """Return the patterns, best first, with their `agreement` and `story_shear_error`.

        Agreement is 1 − ½·Σ|F − F_analysis|. The error is that of the worst story.
        It is over the base shear, since a story's own can pass through zero.
        """
        import pandas as pd

        shears = story_shears(self.mean)
        rows = {
            name: {
                "agreement": 1 - np.abs(forces - self.mean).sum() / 2,
                "story_shear_error": np.abs(story_shears(forces) - shears).max(),
            }
            for name, forces in self.patterns.items()
        }
        table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("pattern")
        return table.sort_values("agreement", ascending=False, kind="stable")

    def plot(
        self, ax: "Axes | None" = None, *, us: bool = False, label: str | None = None
    ) -> "Axes":
        """Draw the mean forces beside the patterns, and return the axes.

        Args:
            ax: Where to draw. By default a new figure.
            us: Has no effect, since the forces have no unit.
            label: The runs' name in the legend. The curves then share one color.
        """
        return report.plot_story_forces(self, ax, label=label)


def story_forces(
    runs: TimeHistory | Sequence[TimeHistory],
    spectrum: "DesignSpectrum | None" = None,
    *,
    measure: str = "peak-base-shear",
) -> StoryForces:
    """Set the floor forces of time histories beside each closed-form pattern.

    Args:
        runs: One or more time histories of the same model.
        spectrum: For the "modal" pattern. By default that of the model's site.
        measure: Which story shears the floor forces are the differences of. "peak-story-shear"
            takes each story's own peak, which a design must carry; use it to choose a pattern.
            "peak-base-shear" takes the instant when the base shear peaks, as Mahmoudi and
            Fageh Mineh do.

    Returns:
        The forces of each run and of each pattern, scaled to sum to 1.
    """
    require_choice("measure", measure, _MEASURES)
    runs = [runs] if isinstance(runs, TimeHistory) else list(runs)
    if len({run.model.content_hash for run in runs}) != 1:
        raise InputError("story forces need one or more time histories, all of the same model")
    return beside_patterns([_MEASURES[measure](run) for run in runs], runs[0].modes, spectrum)


def envelope_forces(peak_story_shear: np.ndarray) -> np.ndarray:
    """The floor forces that give each story its own peak shear, summing to 1."""
    return forces_from_shears(peak_story_shear) / peak_story_shear[0]


def forces_at_peak_shear(run: TimeHistory) -> np.ndarray:
    """Differences of the restoring story shears when the base shear peaks, summing to 1."""
    run.require_converged("story forces")
    shears = run.story_shear[np.abs(run.story_shear[:, 0]).argmax()]
    return forces_from_shears(shears) / shears[0]


_MEASURES = {
    "peak-story-shear": lambda run: envelope_forces(run.peak_story_shear),
    "peak-base-shear": forces_at_peak_shear,
}


def beside_patterns(
    forces: Sequence[Sequence[float] | np.ndarray], modes: Modes, spectrum: "DesignSpectrum | None"
) -> StoryForces:
    has_spectrum = spectrum is not None or modes.model.site is not None
    names = [name for name in PATTERNS if name != "modal" or has_spectrum]
    return StoryForces(
        np.array(forces), {name: modes.floor_forces(name, spectrum) for name in names}
    )
