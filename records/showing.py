"""How a result shows its main numbers: in its `repr`, and as a table in a notebook."""

from collections.abc import Iterable
from html import escape
from itertools import islice

Numbers = dict[str, str]
MOST_LISTED = 8


class Shown:
    def __init_subclass__(cls) -> None:
        # A dataclass writes its own `__repr__` unless the class itself has one.
        if "__repr__" not in vars(cls):
            cls.__repr__ = Shown.__repr__  # type: ignore[method-assign]

    def _main_numbers(self) -> Numbers:
        """Each as text with its unit, by its name. An empty text is left out."""
        raise NotImplementedError

    def __repr__(self) -> str:
        kind = type(self).__name__.lstrip("_")
        pairs = [f"{name}: {text}" for name, text in self._main_numbers().items() if text]
        line = f"{kind}({'; '.join(pairs)})"
        lines = [line] if len(line) <= 100 else [f"{kind}(", *pairs]
        # A name from a file must not steer the terminal.
        lines = ["".join(c if c.isprintable() else " " for c in line) for line in lines]
        return "\n    ".join(lines) + "\n)" * (len(lines) > 1)

    def _repr_html_(self) -> str:
        left = 'style="text-align: left"'
        rows = "".join(
            f"<tr><th {left}>{escape(name[:1].upper() + name[1:])}</th>"
            f"<td {left}>{escape(text)}</td></tr>"
            for name, text in self._main_numbers().items()
            if text
        )
        kind = escape(type(self).__name__.lstrip("_"))
        head = f"<thead><tr><th colspan=2 {left}>{kind}</th></tr></thead>"
        # The classes keep a notebook from reading dollar signs in a name as mathematics.
        return f'<table class="tex2jax_ignore mathjax_ignore">{head}<tbody>{rows}</tbody></table>'


def number(value: float) -> str:
    """Three significant figures, or all those before the point."""
    if value != value:
        return "–"
    if abs(value) >= 99.95:
        return f"{value:.0f}"
    return f"{value:.5f}".rstrip("0").rstrip(".") if abs(value) < 1e-3 else f"{value:#.3g}"


def listed(values: Iterable[float], after: str = "") -> str:
    first = list(map(number, islice(values, MOST_LISTED + 1)))
    return ", ".join(first[:MOST_LISTED]) + ", ..." * (len(first) > MOST_LISTED) + after
