"""A digest of what a model really builds, so that no stored run outlives a corrected formula."""

import hashlib
import json
import math
from collections.abc import Mapping, Set
from dataclasses import fields, is_dataclass, replace
from enum import Enum
from functools import partial
from types import FunctionType, MethodType
from typing import Any

import numpy as np

from osmodels import engine
from osmodels.engine import ops
from osmodels.model import Model
from procedures.execution import revision

# Machines differ in the last bits. An input often lies exactly halfway between two shorter numbers,
# where that noise would decide, so rounding turns at an irrational fraction instead.
_BITS, _TURN = 30, math.sqrt(2) - 1
_NOISE = 1e-14  # what is left of a difference that should be zero


def fingerprint(model: Model) -> str:
    """Build the model, and digest its commands, its `Structure` and the analysis's revision."""
    ops.wipe()
    with engine.recording() as commands:
        structure = model.build()
    # Sentences and labels for reports change no number, and may hold the name of a file.
    damping = replace(structure.damping, description="")
    structure = replace(structure, assumptions=(), caveats=(), roles={}, damping=damping)
    return digest([revision.REVISION, commands, structure])


def digest(value: Any) -> str:
    """Follows every class name and field within `value`, and its floats to nine digits."""
    return hashlib.sha256(json.dumps(_plain(value)).encode()).hexdigest()


def _plain(value: Any) -> Any:
    if (kind := type(value)) is float:  # the usual kinds first, for speed
        return _rounded(value)
    if kind is str or kind is int:
        return value
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float):
        return _rounded(value)
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, list | tuple | range):
        return [_plain(item) for item in value]
    if isinstance(value, Mapping):
        return sorted(([_plain(key), _plain(item)] for key, item in value.items()), key=json.dumps)
    if isinstance(value, Set):
        return sorted(map(_plain, value), key=json.dumps)
    if isinstance(value, type):
        return value.__qualname__
    return [type(value).__qualname__, _plain(_contents(value))]


def _contents(value: Any) -> Any:
    if is_dataclass(value):
        return [(each.name, getattr(value, each.name)) for each in fields(value)]
    if isinstance(value, Enum):
        return value.name
    if isinstance(value, partial):
        return value.func, value.args, value.keywords
    if isinstance(value, MethodType):
        return value.__func__, value.__self__
    if isinstance(value, FunctionType):
        held = [cell.cell_contents for cell in value.__closure__ or ()]
        return value.__qualname__, value.__defaults__, held
    return vars(value) if hasattr(value, "__dict__") else str(value)


def _rounded(value: float) -> str:
    if not math.isfinite(value):
        return repr(value)
    mantissa, exponent = math.frexp(value if abs(value) >= _NOISE else 0.0)
    return math.ldexp(math.floor(mantissa * 2**_BITS + _TURN) / 2**_BITS, exponent - 1).hex()
