"""SI constants, and quantities written with their unit.

Multiply to get SI (`3.2 * m`, `50 * ksi`) and divide to get back (`shear / kN`).

- Length: `m`, `cm`, `mm`, `inch` and `ft`.
- Force: `N`, `kN`, `MN`, `kgf`, `tonf`, `lbf` and `kip`.
- Stress: `Pa`, `kPa`, `MPa`, `GPa`, `psi` and `ksi`.
- Mass: `kg` and `tonne`. Time: `s`. The acceleration of gravity: `g`.
"""

import math
import re
from dataclasses import dataclass
from functools import cache
from typing import Any

from records.errors import InputError

__all__ = [
    "GPa", "MN", "MPa", "N", "Pa", "cm", "ft", "g", "inch", "kN", "kPa", "kg", "kgf", "kip",
    "ksi", "lbf", "m", "mm", "psi", "s", "tonf", "tonne",
]  # fmt: skip

m = kg = s = N = Pa = 1.0
g = 9.80665
mm, cm, inch, ft = 1e-3, 1e-2, 0.0254, 0.3048
tonne = 1e3
kN, MN, kgf, tonf = 1e3, 1e6, g, 1e3 * g
lbf = 0.45359237 * g
kip = 1e3 * lbf
kPa, MPa, GPa = 1e3, 1e6, 1e9
psi = lbf / inch**2
ksi = 1e3 * psi


@dataclass(frozen=True)
class Dimension:
    """A kind of quantity: its name, its SI unit, and the unit that engineers usually write."""

    name: str
    si: str
    usual: str


LENGTH = Dimension("length", "m", "m")
SIZE = Dimension("length", "m", "mm")
AREA = Dimension("area", "m^2", "mm^2")
MODULUS = Dimension("section modulus", "m^3", "cm^3")
INERTIA = Dimension("moment of inertia", "m^4", "cm^4")
MASS = Dimension("mass", "kg", "t")
FORCE = Dimension("force", "N", "kN")
MOMENT = Dimension("moment", "N*m", "kN*m")
LINE_LOAD = Dimension("force per length", "N/m", "kN/m")
STIFFNESS = Dimension("force per length", "N/m", "kN/mm")
STRESS = Dimension("stress", "Pa", "MPa")
TIME = Dimension("time", "s", "s")

_QUANTITY = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*)", re.DOTALL)
_FACTOR = r"[^\W\d_]+(?:\^-?\d)?"
_UNIT = re.compile(rf"{_FACTOR}(?:\s*[*/ ]\s*{_FACTOR})*")
# Spellings that pint does not know, or reads as something else (kn is its knot).
_SPELLINGS = {
    "kn": "kN", "knm": "kN*m", "mpa": "MPa", "gpa": "GPa", "kpa": "kPa", "kips": "kip",
    "tonf": "force_metric_ton", "tonnef": "force_metric_ton", "kgf": "kgf", "ksi": "ksi",
    "klf": "(kip/ft)", "plf": "(lbf/ft)", "psf": "(lbf/ft^2)", "ksf": "(kip/ft^2)",
}  # fmt: skip
# Loading pint takes half a second, which the usual units are spared. These are its factors to the
# last bit, since a bit can change a rounded value, and with it the hash of a stored model.
_USUAL = {
    "m": {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254, "ft": 0.30479999999999996},
    "m^2": {"mm^2": 1e-6, "cm^2": 1e-4, "in^2": 0.00064516},
    "kg": {"kg": 1.0, "t": 1e3},
    "N": {"N": 1.0, "kN": 1e3, "kip": 4448.221615260501},
    "N*m": {"kN*m": 1e3, "kip*in": 112.98482902761671, "kip*ft": 1355.8179483314004},
    "N/m": {"kN/m": 1e3, "kN/mm": 1e6, "kip/ft": 14593.902937206369, "kip/in": 175126.83524647643},
    "Pa": {"MPa": 1e6, "GPa": 1e9, "ksi": 6894757.293168363, "psi": 6894.7572931683635},
    "s": {"s": 1.0},
}


def to_si(value: object, dimension: Dimension, *, unit_required: bool = False) -> float:
    """Read a string such as "3.2 m", or pass on a number that is already in SI."""
    if isinstance(value, str):
        number = _parse(value, dimension)
    elif isinstance(value, bool) or not hasattr(value, "__float__"):
        raise InputError(f'expected a {dimension.name}, such as "1 {dimension.usual}"')
    elif unit_required:
        raise _no_unit(value, dimension)
    else:
        number = float(value)
    if not math.isfinite(number):
        raise InputError(f"{value!r} is not a finite {dimension.name}")
    return number


def _no_unit(number: object, dimension: Dimension) -> InputError:
    return InputError(f'{number} has no unit; did you mean "{number} {dimension.usual}"?')


def _parse(text: str, dimension: Dimension) -> float:
    match = _QUANTITY.fullmatch(text.strip().replace("\N{MINUS SIGN}", "-"))
    if match and not match[2]:
        raise _no_unit(match[1], dimension)
    unit = _normalized(match[2]) if match else ""
    if not match or not _UNIT.fullmatch(unit):
        raise InputError(
            f'cannot read "{text}" as a {dimension.name}; write one number, with a decimal point '
            f'and no commas, then its unit, as in "2.5 {dimension.usual}"'
        )
    if ton := re.search(r"\b(tons?|mt)\b", unit, re.IGNORECASE):  # pint's mt is a millitonne
        raise InputError(
            f'"{ton[0]}" in "{text}" is ambiguous; write "t" for 1000 kg, "tonf" for its weight, '
            'or use "kip"'
        )
    factor = _USUAL.get(dimension.si, {}).get(unit) or _factor(unit, dimension)
    # Twelve digits drop conversion noise, so "3200 mm" and "3.2 m" are the same model.
    return float(f"{float(match[1]) * factor:.12g}")


def _normalized(unit: str) -> str:
    unit = unit.translate(str.maketrans("²³⁴·", "234*")).replace("**", "^")
    unit = re.sub(r"(?<=[A-Za-z])[.-](?=[A-Za-z])", "*", unit)
    return re.sub(r"(?<=[A-Za-z])(\d)", r"^\1", unit)


@cache
def _factor(unit: str, dimension: Dimension) -> float:
    import pint

    spelled = re.sub(r"[A-Za-z]+", lambda word: _SPELLINGS.get(word[0].lower(), word[0]), unit)
    try:
        return float(_registry().Quantity(1.0, spelled).m_as(dimension.si))
    except pint.DimensionalityError:
        hint = f'use one such as "{dimension.usual}"'
        if dimension.si.startswith("N") and re.match(r"(t|kg|lbs?)\b", unit):
            hint += ', or write a mass\'s weight with "tonf", "kgf" or "lbf"'
        raise InputError(f'"{unit}" is not a unit of {dimension.name}; {hint}') from None
    except (pint.PintError, ValueError, TypeError):
        raise InputError(
            f'"{unit}" is not a known unit; use one such as "{dimension.usual}"'
        ) from None


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
