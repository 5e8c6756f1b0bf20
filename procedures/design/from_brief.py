"""Sizing any system from a brief."""

import warnings
from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from osmodels.description import suggest
from osmodels.errors import TRY_CUSTOM, ModelError, naming
from osmodels.files import read_toml
from procedures.design.checks import Design
from procedures.systems import KNOWN
from records.errors import InputError, OutOfRangeWarning

BRIEFS = {name: known.brief for name, known in KNOWN.items() if known.brief}


def design(brief: str | PathLike[str] | Mapping[str, Any]) -> Design:
    """Size a structure from a brief.

    Args:
        brief: A TOML file, or a dictionary with the same keys.

    Returns:
        The model, its design forces and its checks.

    Raises:
        ModelError: The brief cannot be met. The message names each failing check and its place.
    """
    if isinstance(brief, Mapping):
        return _size(_brief_class(brief)(**brief))
    if not isinstance(brief, str | PathLike):
        raise InputError(f"expected a brief's file or a dictionary, not a {type(brief).__name__}")
    with naming(brief):
        if not Path(brief).is_file():
            raise ModelError("no such file; the repository's examples/briefs has one to start from")
        table = read_toml(Path(brief))
        kind = _brief_class(table)
        if _is_sized(table):
            raise ModelError(
                "this looks like a model, as its stories name their columns. It needs no sizing; "
                f"analyze it with `osmodels assess {brief}`"
            )
        return _size(kind.from_file_table(table))


def _is_sized(table: Mapping[str, Any]) -> bool:
    stories = table.get("stories")
    if not (isinstance(stories, list) and stories) or "members" in table:
        return False
    return all(isinstance(story, dict) and "columns" in story for story in stories)


def _size(brief: Any) -> Design:
    for slip in brief.unusual_values():
        warnings.warn(slip, OutOfRangeWarning, stacklevel=3)
    sized = brief.size()
    limits = [check.capacity for check in sized.checks if check.name == "drift"]
    return replace(sized, model=sized.model.replace(drift_limit=limits[0])) if limits else sized


def _brief_class(table: Mapping[str, Any]) -> Any:
    if "system" not in table:
        raise ModelError(
            f'the key "system" is missing; put it first, as one of {", ".join(BRIEFS)}'
        )
    system = str(table["system"])
    if system not in BRIEFS:
        hint = suggest(system, BRIEFS)
        stop = "" if hint.endswith("?") else "."
        raise ModelError(f'system: cannot size a "{system}"; {hint}{stop} {TRY_CUSTOM}')
    return resolve_name(BRIEFS[system])
