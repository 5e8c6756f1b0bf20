"""The demands on each component, as plain arrays."""

import numpy as np

from procedures.analysis.response import LIMIT_STATES, Response, component_columns

_OF_THE_MODEL = ("yield_deformation", "ultimate_deformation")
_LIMITS = {f"{state}_ratio": state for state in LIMIT_STATES}


def component_peaks(run: Response) -> dict[str, np.ndarray]:
    """The columns of `run.components()` that a run decides, and `force_ratio`.

    That is the largest of a component's axial and shear demands over their capacities. A ratio is
    NaN where the component has no such limit.
    """
    table = component_columns(run)
    peaks = {name: np.array(table[name], float) for name in table if name not in _OF_THE_MODEL}
    forces = [peaks[name] for name in peaks if name.endswith("_ratio") and name not in _LIMITS]
    for name, state in _LIMITS.items():
        peaks[name][~np.isfinite(run.capacity(state)).any(axis=0)] = np.nan
    none = np.full(len(run.structure.components), np.nan)
    return peaks | {"force_ratio": np.fmax.reduce([none, *forces])}
