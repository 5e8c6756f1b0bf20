"""What every stepped analysis returns: histories of floors, components and gauges."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from osmodels.component import Component, Demand, History, Probe
from osmodels.description import require_choice
from osmodels.errors import AnalysisError
from osmodels.model import Model
from osmodels.structure import Structure
from procedures.analysis.driver import Status
from procedures.analysis.modal import Modes
from procedures.analysis.recording import Recording
from procedures.presenting import Presented

if TYPE_CHECKING:
    import pandas as pd

LIMIT_STATES = ("io", "ls", "cp")
_MOST_NAMES = 3


@dataclass(frozen=True, eq=False, kw_only=True)
class Response(Presented):
    """The histories of an analysis, with a row for each step from the state under gravity.

    Columns are floors or stories from the ground up, or `structure.components` in order.

    Attributes:
        status: "completed", "collapsed" or "not-converged". The last is not a result.
        reason: Why and where it stopped short; empty if it completed.
        modes: The modes after gravity.
        floor_displacement: Relative to the ground, in m.
        base_displacement: The sway of a base that moves, in m; otherwise zeros.
        story_shear: The restoring shear, net of P-delta, in N.
        component_force: In N, or N·m for a hinge.
        component_deformation: In m, or rad for a hinge.
        watched: Further histories that components follow, such as a member's axial force.
        gauges: The system's own histories by name, in SI units.
        peak_shape: Every node's displacements at the peak roof displacement.
        recovered_steps: How many steps needed another algorithm or a split.
        log: The engine's last messages.
    """

    status: Status
    reason: str  # why it stopped short; empty if it completed
    modes: Modes = field(repr=False)
    floor_displacement: np.ndarray = field(repr=False)
    base_displacement: np.ndarray = field(repr=False)
    story_shear: np.ndarray = field(repr=False)  # restoring, net of P-delta
    component_force: np.ndarray = field(repr=False)
    component_deformation: np.ndarray = field(repr=False)
    watched: dict[Probe, np.ndarray] = field(repr=False)  # what components asked to follow
    gauges: dict[str, np.ndarray] = field(repr=False)
    peak_shape: dict[int, np.ndarray] = field(repr=False)  # every node, at the peak roof sway
    recovered_steps: int = field(repr=False)
    log: str = field(repr=False)  # the engine's last messages

    @property
    def model(self) -> Model:
        """The model that was analyzed."""
        return self.modes.model

    @property
    def structure(self) -> Structure:
        """Its floors, components and damping."""
        return self.modes.structure

    @property
    def roof_displacement(self) -> np.ndarray:
        """At each step, in m."""
        return self.floor_displacement[:, -1]

    @property
    def story_drift(self) -> np.ndarray:
        """The drift ratio of each story at each step."""
        return self.structure.story_drift(self.floor_displacement, self.base_displacement)

    @property
    def peak_gauges(self) -> dict[str, float]:
        """The largest size of each gauge in the steps that converged."""
        return {name: float(np.abs(values).max()) for name, values in self.gauges.items()}

    def require_converged(self, purpose: str) -> None:
        """Raise `AnalysisError` if the run is not a result.

        Args:
            purpose: What was asked for, to name in the message.
        """
        if self.status == "not-converged":
            raise AnalysisError(f"no {purpose}: {self.reason}")

    def capacity(self, attribute: str) -> np.ndarray:
        """Return a value for each component, with rows for the positive and negative direction.

        Args:
            attribute: A field of `Capacity`, such as "yield_force"; or "io", "ls" or "cp" for the
                limits under gravity. `limit_ratio` follows limits that change during the run.
        """
        sides = [(part.positive, part.negative) for part in self.structure.components]
        holders = [[s.limits if attribute in LIMIT_STATES else s for s in pair] for pair in sides]
        values = [[getattr(holder, attribute) for holder in pair] for pair in holders]
        return np.array(values, dtype=float).reshape(-1, 2).T

    def parts(self) -> Iterator[tuple[Component, History]]:
        """Yield each component with its own history."""
        return component_histories(self.structure, vars(self))

    def peak_deformation(self) -> np.ndarray:
        """Find each component's largest deformation, in rad or m.

        Returns:
            A column for each component. The two rows hold the sizes of its positive and negative
            peaks.
        """
        return np.reshape([part.peak_deformation(of) for part, of in self.parts()], (-1, 2)).T

    def limit_ratio(self, state: str) -> np.ndarray:
        """Return each component's largest ratio of plastic deformation to a limit.

        Args:
            state: "io", "ls" or "cp".
        """
        return np.array([part.limit_ratios(state, of).max() for part, of in self.parts()])

    def dissipated_energy(self) -> np.ndarray:
        """Return each component's work in J, without what it still stores elastically."""
        return np.array([part.dissipated_energy(of) for part, of in self.parts()])

    def doubts(self) -> tuple[str, ...]:
        """Return a sentence for each way in which the run went past what the model can show.

        Members with the same doubt share one sentence, which names the first few of them.
        """
        members: dict[str, dict[str, None]] = {}
        for part, history in self.parts():
            for text in part.doubts(history):
                members.setdefault(text, {})[part.member] = None
        return tuple(
            f"{text.rstrip('.')} ({_some(list(names))})." for text, names in members.items()
        )

    def components(self) -> "pd.DataFrame":
        """Return a row for each component, with its peak demands beside its capacities.

        Deformations are in m or rad, in the more ductile direction. Members that are checked for
        axial force or shear also have its demand and capacity in N, and their ratio.
        """
        import pandas as pd

        parts = self.structure.components
        places = {"kind": [part.kind for part in parts], "story": [part.story for part in parts]}
        names = pd.Index([part.name for part in parts], name="component")
        return pd.DataFrame(places | component_columns(self), index=names)

    def component_history(self, name: str) -> "pd.DataFrame":
        """Return one component's force (or moment) and deformation (or rotation) at every step.

        Args:
            name: As in the index of `components()`.

        Returns:
            The columns `force` and `deformation`: in N and m, or for a hinge in N·m and rad.
        """
        import pandas as pd

        names = [part.name for part in self.structure.components]
        require_choice("component", name, names)
        column = names.index(name)
        force, deformation = self.component_force, self.component_deformation
        return pd.DataFrame({"deformation": deformation[:, column], "force": force[:, column]})


@dataclass(frozen=True, eq=False, kw_only=True)
class StaticResponse(Response):
    """The histories of an analysis that moves the roof under one pattern of floor forces.

    Attributes:
        pattern: The pattern's name, or "custom".
        base_shear: The sum of the floor forces at each step, in N.
    """

    pattern: str
    base_shear: np.ndarray = field(repr=False)

    def first_past(self, state: str) -> int | None:
        """Return the first step at which a component is past a limit, or None if none ever is.

        Args:
            state: "io", "ls" or "cp".
        """
        require_choice("state", state, LIMIT_STATES)
        past = (part.limit_ratios(state, history) > 1 for part, history in self.parts())
        return min((int(steps.argmax()) for steps in past if steps.any()), default=None)

    def table(self) -> "pd.DataFrame":
        """Return a row for each step: roof displacement, base shear, drifts and gauges, in SI."""
        import pandas as pd

        curve = {"roof_displacement": self.roof_displacement, "base_shear": self.base_shear}
        drifts = {f"drift_{n}": drift for n, drift in enumerate(self.story_drift.T, start=1)}
        return pd.DataFrame(curve | drifts | self.gauges).rename_axis("step")


def component_columns(run: Response) -> dict[str, Any]:
    """The demands and capacities of `Response.components`, as arrays."""
    peaks, yields = run.peak_deformation(), run.capacity("yield_deformation")
    worse = ((peaks / yields).argmax(axis=0), np.arange(len(run.structure.components)))
    return {
        "peak_deformation": peaks[worse],
        "yield_deformation": yields[worse],
        "ultimate_deformation": run.capacity("ultimate_deformation")[worse],
        "ductility": (peaks / yields)[worse],
        "dissipated_energy": run.dissipated_energy(),
        **{f"{state}_ratio": run.limit_ratio(state) for state in LIMIT_STATES},
        **_demand_columns(run),
    }


def _demand_columns(run: Response) -> dict[str, np.ndarray]:
    worst: dict[str, dict[int, Demand]] = {}
    for row, (part, history) in enumerate(run.parts()):
        for demand in sorted(part.demands(history), key=_ratio):
            worst.setdefault(demand.action, {})[row] = demand
    columns: dict[str, np.ndarray] = {}
    for action, demands in sorted(worst.items()):
        values = np.full((len(run.structure.components), 3), np.nan)
        values[list(demands)] = [(d.peak, d.capacity, _ratio(d)) for d in demands.values()]
        names = (f"{action}_{name}" for name in ("demand", "capacity", "ratio"))
        columns |= dict(zip(names, values.T, strict=True))
    return columns


def _ratio(demand: Demand) -> float:
    return demand.peak / demand.capacity if demand.capacity > 0 else np.inf


def _some(names: list[str]) -> str:
    listed, others = "; ".join(names[:_MOST_NAMES]), len(names) - _MOST_NAMES
    return f"{listed}; and {others} more" if others > 0 else listed


def component_arrays(recording: Recording, parts: Sequence[Component]) -> dict[str, Any]:
    """The fields of a `Response` that hold the histories of components."""
    force = recording.probed([part.force for part in parts])
    deformation = recording.probed([part.deformation for part in parts])
    for column, part in enumerate(parts):
        deformation[:, column] = part.whole_deformation(force[:, column], deformation[:, column])
    watched = list(dict.fromkeys(probe for part in parts for probe in part.watched.values()))
    return {
        "component_force": force,
        "component_deformation": deformation,
        "watched": dict(zip(watched, recording.probed(watched).T, strict=True)),
    }


def histories(recording: Recording) -> dict[str, Any]:
    """The array fields of a `Response`."""
    structure = recording.structure
    sway = recording.floor_displacement()
    nodes = recording.channels[("disp",)]
    peak = int(np.abs(sway[:, -1]).argmax())
    at_peak = nodes.block(slice(peak, peak + 1))[0].copy()
    return {
        **component_arrays(recording, structure.components),
        "floor_displacement": sway,
        "base_displacement": recording.base_displacement(),
        "story_shear": recording.story_shear(),
        "gauges": {
            g.name: (np.max if g.largest else np.sum)(recording.probed(g.probes), axis=1)
            for g in structure.gauges
        },
        "peak_shape": {node: at_peak[span] for node, span in nodes.spans.items()},
    }


def component_histories(
    structure: Structure, arrays: Mapping[str, Any]
) -> Iterator[tuple[Component, History]]:
    """`arrays` are those of `histories`."""
    force, deformation = arrays["component_force"], arrays["component_deformation"]
    for column, part in enumerate(structure.components):
        watched = {name: arrays["watched"][probe] for name, probe in part.watched.items()}
        yield part, History(force[:, column], deformation[:, column], watched)
