"""Plastic rotations that FEMA 356 and ASCE 41-17 allow. An array's last axis is IO, LS and CP."""

from typing import Any, Literal

import numpy as np

from osmodels.systems.moment_frame.rc.sections import EndSection, balanced_ratio
from osmodels.systems.moment_frame.rc.shear import Shear

Standard = Literal["fema356", "asce41-17"]

# In thousandths. By standard and conformity, then [low, high steel or load][low, high shear].
_BEAMS = {
    ("fema356", True): [[[10, 20, 25], [5, 10, 20]], [[5, 10, 20], [5, 5, 15]]],
    ("fema356", False): [[[5, 10, 20], [1.5, 5, 10]], [[5, 10, 10], [1.5, 5, 5]]],
    ("asce41-17", True): [[[10, 25, 50], [5, 20, 40]], [[5, 20, 30], [5, 15, 20]]],
    ("asce41-17", False): [[[5, 20, 30], [1.5, 10, 15]], [[5, 10, 15], [1.5, 5, 10]]],
}
_FEMA_COLUMNS = {
    True: [[[5, 15, 20], [5, 12, 16]], [[3, 12, 15], [3, 10, 12]]],
    False: [[[5, 5, 6], [4, 4, 5]], [[2, 2, 3], [2, 2, 2]]],
}
# ASCE 41-17, table 10-11, by [interior][conforming], then [low, high load][low, high shear].
_JOINTS = {
    (True, True): [[[0, 20, 30], [0, 15, 20]], [[0, 15, 25], [0, 15, 20]]],
    (True, False): [[[0, 15, 20], [0, 10, 15]], [[0, 10, 15], [0, 10, 15]]],
    (False, True): [[[0, 15, 20], [0, 10, 15]], [[0, 15, 20], [0, 10, 15]]],
    (False, False): [[[0, 7.5, 10], [0, 7.5, 10]], [[0, 5, 7.5], [0, 5, 7.5]]],
}
_SHEARED_BEAM_A = 0.003
_MOST_HOOPS = 0.0175


def beam_limits(section: EndSection, shear: Shear, sagging: bool, standard: Standard) -> np.ndarray:
    """FEMA 356's table 6-7 for primary members, or ASCE 41-17's table 10-7."""
    if shear.mode == "shear":
        if standard == "fema356":
            return np.array([0.0015, 0.002, 0.003])
        close = section.shape.hoops.spacing <= section.effective_depth / 2
        return np.array([0.0015, 0.01, 0.02] if close else [0.0015, 0.005, 0.01])
    layers = section.layers(sagging)
    excess = (layers[-1].area - layers[0].area) / (section.shape.width * layers[-1].depth)
    steel = excess / balanced_ratio(section.concrete, section.rebar) / 0.5
    return _between(_BEAMS[standard, shear.conforming], steel, _shear_share(section, shear))


def beam_a_and_b(section: EndSection, shear: Shear, sagging: bool) -> tuple[float, float]:
    """ASCE 41-17's plastic rotations where strength is lost, and where none is left."""
    _, a, b = beam_limits(section, shear, sagging, "asce41-17")
    return _SHEARED_BEAM_A if shear.mode == "shear" else float(a), float(b)


def column_limits(section: EndSection, shear: Shear, load: Any, standard: Standard) -> np.ndarray:
    """FEMA 356's table 6-8 for primary members, or ASCE 41-17's table 10-8, at each `load`."""
    nu = section.load_ratio(load)
    if standard == "fema356":
        table = _FEMA_COLUMNS[shear.conforming]
        return (shear.mode != "shear") * _between(
            table, (nu - 0.1) / 0.3, _shear_share(section, shear)
        )
    io, nu = np.minimum(0.15 * column_a(section, shear, nu), 0.005), np.maximum(nu, 0.1)
    holding = min(section.hoop_ratio, _MOST_HOOPS) * section.hoop_fy / section.concrete.fc
    b = 0.5 / (5 + np.minimum(nu, 0.5) / 0.8 / holding) - 0.01
    b = np.maximum(b * np.clip((0.7 - nu) / 0.2, 0, 1), column_a(section, shear, nu))
    return np.stack([io, 0.5 * b, 0.7 * b], axis=-1)


def column_a(section: EndSection, shear: Shear, nu: Any) -> Any:
    """ASCE 41-17's plastic rotation where a fifth of the strength is lost."""
    hoops = min(section.hoop_ratio, _MOST_HOOPS)
    return np.maximum(0.042 - 0.043 * nu + 0.63 * hoops - 0.023 * max(shear.ratio, 0.2), 0.0)


def joint_limits(interior: bool, hoops: bool, nu: float, overload: float) -> np.ndarray:
    """`overload` is the shear that the members can bring, over the strength."""
    return _between(_JOINTS[interior, hoops], (nu - 0.1) / 0.3, (overload - 1.2) / 0.3)


def _shear_share(section: EndSection, shear: Shear) -> float:
    web = section.shape.width * section.effective_depth
    return shear.demand / web / section.concrete.root_fc / 0.25 - 1


def _between(table: Any, row_share: Any, column_share: float) -> np.ndarray:
    row, column = np.clip(row_share, 0, 1), min(max(column_share, 0.0), 1.0)
    low, high = np.moveaxis(np.array(table) / 1000, 1, 2) @ [1 - column, column]
    return np.stack([a + (b - a) * row for a, b in zip(low, high, strict=True)]).T
