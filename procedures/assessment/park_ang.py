"""The Park-Ang damage index, as modified by Kunnath, Reinhorn and Lobo (1992)."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

import numpy as np

from osmodels.component import Excursion
from osmodels.description import require_choice
from osmodels.structure import Structure
from procedures.analysis.response import Response
from procedures.presenting import Presented, report
from records.errors import InputError

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

REPAIRABLE, COLLAPSE = 0.4, 1.0


@dataclass(frozen=True, eq=False)
class ParkAng(Presented):
    """Damage indices. Below 0.4 is repairable, and above 1 is failure.

    Attributes:
        overall: The building's index.
        stories: Each story's, from the ground up.
        members: Each member's, by its name.
        components: Each member end's, in the order of `structure.components`.
        structure: The structure that was analyzed.
    """

    overall: float
    stories: np.ndarray
    members: dict[str, float] = field(repr=False)
    components: np.ndarray = field(repr=False)
    structure: Structure = field(repr=False)
    _collapsed: bool = field(default=False, repr=False)

    @property
    def state(self) -> str:
        """The state in words. It is "failed" after a collapse, even if the index is low."""
        return "failed" if self._collapsed else damage_state(self.overall)

    def table(self) -> "pd.DataFrame":
        """Return a row for each member, with its kind, story and index."""
        import pandas as pd

        where = {part.member: (part.kind, part.story) for part in self.structure.components}
        rows = [(name, *where[name], index) for name, index in self.members.items()]
        return pd.DataFrame(rows, columns=["member", "kind", "story", "park_ang"]).set_index(
            "member"
        )

    def plot(
        self, ax: "Axes | None" = None, *, us: bool = False, label: str | None = None
    ) -> "Axes":
        """Draw the structure with each component's index.

        Args:
            ax: The axes to draw on; by default, new ones.
            us: Show feet, not metres.
            label: A title for the drawing.

        Returns:
            The axes.
        """
        return report.draw_damage(self.structure, self.components, ax, us=us, label=label)


def damage_state(index: float) -> str:
    if index == 0:
        return "undamaged"
    return (
        "repairable" if index < REPAIRABLE else "beyond repair" if index <= COLLAPSE else "failed"
    )


def park_ang(
    run: Response,
    beta: float = 0.1,
    *,
    basis: Literal["rotation", "curvature"] = "rotation",
    subtract_recoverable: bool = True,
    crushing_strain: float | None = None,
) -> ParkAng:
    """Find (θm − θr)/(θu − θr) + β·Eh/(My·θu) at each member end, where θr springs back.

    A member takes its worse end. Stories and the building are means weighted by dissipated energy.

    Args:
        run: A time history, pushover or cyclic analysis that converged.
        beta: The weight of the energy term.
        basis: "curvature" puts the section's curvatures in place of the rotations of RC beams and
            columns, as IDARC does. Other components keep their own deformations.
        subtract_recoverable: False takes θr as zero, so that elastic sway counts as damage.
        crushing_strain: With "curvature", the concrete strain at the compressed face that ends the
            section's curve, such as 0.004. By default it ends at its own ultimate point.

    Returns:
        The indices of the building, its stories, its members and their ends.
    """
    run.require_converged("damage index")
    parts = run.structure.components
    if not parts:
        raise InputError("the model names no yielding components, so it has no damage index")
    went = _excursions(run, basis, crushing_strain)
    peak, recoverable, failure, length = (
        np.transpose([getattr(each, name) for each in went])
        for name in ("peak", "springback", "failure", "length")
    )
    energy, strength = run.dissipated_energy(), run.capacity("yield_force")
    recoverable = recoverable * subtract_recoverable
    margin = np.maximum(failure - recoverable, 1e-3 * failure)
    index = (np.maximum(peak - recoverable, 0) / margin).max(axis=0)
    index += beta * energy / (strength * failure * length).mean(axis=0)
    if subtract_recoverable:
        index[energy == 0] = 0.0
        cracked_at_most = np.all(run.peak_deformation() <= run.capacity("yield_deformation"))
        if basis == "rotation" and cracked_at_most:  # as gravity may do
            index[:] = 0.0

    names = list(dict.fromkeys(part.member for part in parts))
    number = {name: position for position, name in enumerate(names)}
    member = np.array([number[part.member] for part in parts])
    worst = np.zeros(len(names))
    np.maximum.at(worst, member, index)
    story, count = np.array([part.story - 1 for part in parts]), len(run.structure.floors)
    return ParkAng(
        overall=_mean(worst[member], energy),
        stories=np.array(
            [_mean(worst[member][story == n], energy[story == n]) for n in range(count)]
        ),
        members=dict(zip(names, worst.tolist(), strict=True)),
        components=index,
        structure=run.structure,
        _collapsed=run.status == "collapsed",
    )


def _excursions(run: Response, basis: str, crushing_strain: float | None) -> list[Excursion]:
    require_choice("basis", basis, ("rotation", "curvature"))
    if crushing_strain is not None and not (
        basis == "curvature" and 0.002 <= crushing_strain <= 0.1
    ):
        raise InputError('crushing_strain is from 0.002 to 0.1, and needs basis="curvature"')
    parts = list(run.parts())
    of_sections = [
        part.curvatures(history, crushing_strain) if basis == "curvature" else None
        for part, history in parts
    ]
    if basis == "curvature" and not any(of_sections):
        raise InputError('basis="curvature" needs RC beams or columns; leave it out')
    failure = run.capacity("failure_deformation").T
    return [
        found or Excursion(part.peak_deformation(history), part.springback(history), own)
        for found, (part, history), own in zip(of_sections, parts, failure, strict=True)
    ]


def _mean(indices: np.ndarray, energy: np.ndarray) -> float:
    """Weighted by energy, or plain where none was dissipated."""
    return (
        float(np.average(indices, weights=energy if energy.any() else None))
        if len(indices)
        else 0.0
    )
