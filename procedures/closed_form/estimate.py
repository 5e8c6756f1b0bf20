"""Closed-form estimates of the peak roof displacement that belong to one system."""

from dataclasses import dataclass

from procedures.presenting import Presented


@dataclass(frozen=True)
class Estimate(Presented):
    """A closed-form estimate of the peak roof displacement.

    Attributes:
        method: The method's name.
        roof_displacement: In m, or None if the method has no solution.
        note: Why there is no solution, or a caveat.
    """

    method: str
    roof_displacement: float | None
    note: str = ""
