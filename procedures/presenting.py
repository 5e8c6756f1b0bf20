"""The one import that points up: how `.plot()`, `.write_report()` and `repr` reach the reports.

Importing the package costs nothing, as each of its functions is imported on first use.
"""

from procedures import report
from records.showing import Numbers, Shown

__all__ = ["Presented", "report"]


class Presented(Shown):
    """A result that shows its main numbers, which `report/main_numbers.py` chooses."""

    def _main_numbers(self) -> Numbers:
        return report.chosen_numbers(self)
