"""Hazard curves, read by what their files say."""

import os
import re
import warnings
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from records import checks
from records.checks import Array
from records.errors import InputError, RecordWarning
from records.hazard_files import exports, table
from records.hazard_files.stated import Stated, measure_of
from records.readers import workbook
from records.readers.units import require_unit_factor
from records.record import GRAVITY
from records.showing import Numbers, Shown
from records.text import decode, read_bytes

_USUAL_END_G, _LARGEST_G = 10.0, 20.0  # where published curves stop, and well past that
_HEADED = 'Head the columns, as in "Sa (g), Annual rate" or "Sa (g), Probability in 50 years"'


@dataclass(frozen=True, eq=False)
class HazardCurve(Shown):
    """How often a site's shaking exceeds each intensity.

    The points are sorted by intensity. Those with a rate of zero are left out.

    Attributes:
        im_g: The intensities, in g.
        rate: The mean annual rate of exceeding each intensity.
        description: A sentence that says what the file was taken to be.
        measure: "PGA", "AvgSA", or "SA(T)" with T in s. None if the file does not say.
    """

    im_g: Array = field(repr=False)
    rate: Array = field(repr=False)
    description: str = ""
    measure: str | None = None

    def __post_init__(self) -> None:
        im_g = checks.positive_array("a hazard curve's im_g", self.im_g).ravel()
        rate = checks.array_at_least("a hazard curve's rate", self.rate, 0).ravel()
        if im_g.shape != rate.shape or np.count_nonzero(rate) < 2:
            raise InputError(
                "a hazard curve needs two or more intensities, each with an annual rate"
            )
        order = np.argsort(im_g)
        im_g, rate = im_g[order], rate[order]
        if (np.diff(im_g) == 0).any() or (np.diff(rate) > 0).any() or rate[0] == rate[-1]:
            raise InputError(
                "a hazard curve's rate must fall as the intensity rises; give each intensity once, "
                "with its annual rate of exceedance and not its return period"
            )
        for name, values in (("im_g", im_g[rate > 0]), ("rate", rate[rate > 0])):
            values.flags.writeable = False
            object.__setattr__(self, name, values)

    @property
    def period(self) -> float | None:
        """The period of `measure` in s: zero for PGA, and None where it has none."""
        if self.measure and self.measure.startswith("SA("):
            return float(self.measure[3:-1])
        return 0.0 if self.measure == "PGA" else None

    def _main_numbers(self) -> Numbers:
        ends = [f"{self.rate[at]:.3g} at {self.im_g[at]:.3g} g" for at in (0, -1)]
        return {
            "measure": self.measure or "",
            "points": str(len(self.rate)),
            "annual rate": f"from {ends[0]} to {ends[1]}",
            "description": self.description,
        }


def read_hazard(
    path: str | os.PathLike[str], years: float | None = None, *, curve: str | int | None = None
) -> HazardCurve:
    """Read a hazard curve from a table, or from an export of OpenQuake or the USGS.

    A table's headings say whether it holds annual rates, probabilities or return periods, and in
    what units. With no headings it is read as intensity in g and annual rate, unless its values
    look like something else. A probability P in t years becomes the rate -ln(1 - P) / t.

    Args:
        path: A text, CSV, xlsx, JSON or XML file.
        years: The span of the probabilities, for a file that does not give it.
        curve: Which curve, in a file with several: a position from 1, a site's name, or a measure
            such as "SA(1.0)".

    Returns:
        The curve in g and annual rates. Its `description` says how the file was read.
    """
    years = None if years is None else checks.positive("years", years)
    data = read_bytes(path)
    text = None if data.startswith(workbook.SIGNATURE) else decode(data, path)
    try:
        if text is None:
            text = next(iter(workbook.sheets(data).values()), "")
        found = _stated_curves(text, Path(path))
        return _converted(_choose(found, curve), years, Path(path).name, len(found) > 1)
    except InputError as error:
        joint = ", " if str(error).startswith("line ") else ": "
        raise InputError(f"{path}{joint}{error}") from None


def _stated_curves(text: str, path: Path) -> list[Stated]:
    if re.match(r"\s*(\{|\[\s*\{)", text):
        return exports.usgs_json(text)
    if text.lstrip().startswith("<"):
        return exports.openquake_xml(text.lstrip())
    cells = table.split(text)
    sites = exports.site_rows(cells, path)
    return table.curves(cells) if sites is None else sites


def _choose(found: list[Stated], curve: str | int | None) -> Stated:
    if not found:
        raise InputError("it holds no hazard curve.")
    if curve is None:
        central = [one for one in found if re.search(r"\b(mean|total)\b", one.label, re.I)]
        if len(found) == 1 or len(central) == 1:
            return (central or found)[0]
    else:
        wanted = str(curve).strip().lower()
        for matches in (
            [one for one in found if one.label.lower() == wanted],
            [one for place, one in enumerate(found, 1) if str(place) == wanted],
            [one for one in found if _same_measure(one, wanted)],
            [one for one in found if wanted in one.label.lower() and not wanted.isdecimal()],
        ):
            if len(matches) == 1:
                return matches[0]
    listing = ", ".join(f"{place} ({one.label})" for place, one in enumerate(found[:30], 1))
    problem = "" if curve is None else f'"{curve}" does not name one curve; '
    raise InputError(
        f"{problem}it holds {len(found)} curve{'s' * (len(found) > 1)}: {listing}"
        f"{', ...' * (len(found) > 30)}. Give curve (--hazard-curve) as one of these numbers or "
        "names."
    )


def _same_measure(one: Stated, wanted: str) -> bool:
    try:
        return measure_of(wanted) is not None and measure_of(wanted) == measure_of(one.label)
    except InputError:  # a curve of velocity, beside the wanted one
        return False


def _converted(one: Stated, years: float | None, name: str, chosen: bool) -> HazardCurve:
    measure = measure_of(one.measure or "")
    x = checks.array_at_least("an intensity", one.intensity, 0)
    y = checks.array_at_least("a rate or probability", one.ordinate, 0)
    if x.ndim != 1 or x.shape != y.shape or x.size < 2:
        raise InputError("a hazard curve needs two or more intensities, each with an annual rate")
    if one.kind is None and one.units is None and x.min() < min(2e-3, y.min()):
        raise InputError(f"its first column looks like rates, not intensities. {_HEADED}.")
    im_g = x * (require_unit_factor(one.units or "g") / GRAVITY)
    if im_g.max() > _LARGEST_G and (one.units is None or im_g.max() > 5 * _LARGEST_G):
        raise InputError(
            f"its intensities reach {im_g.max():g} g. "
            'Put their units in the heading, as in "Sa (m/s2)" or "Sa (gal)".'
        )
    rate, meaning = _rates(one, im_g, y, years)
    kept = np.isfinite(rate) & (im_g > 0)
    units = f"in {one.units}" if one.units else "taken to be in g"
    which = f', curve "{one.label}"' if chosen else ""
    description = f"{name} was read as {one.source}{which}: {measure or 'intensity'} {units}, "
    description += f"and {meaning}."
    if dropped := np.count_nonzero(~kept):
        description += f" {dropped} of its {kept.size} points have no finite rate or intensity"
        description += " (a probability of 1, for example) and were left out."
    result = HazardCurve(im_g[kept], rate[kept], description, measure)
    guessed = one.kind is None and years is None and y.max() <= 1
    doubts = _doubts(result, one, guessed)
    for doubt in doubts:
        warnings.warn(f"{name}: {doubt}. {_HEADED}.", RecordWarning, stacklevel=3)
    # Reports and JSON carry the description, and outlive the warning.
    return replace(result, description=description + "".join(f" Note that {d}." for d in doubts))


def _rates(one: Stated, im_g: Array, y: Array, years: float | None) -> tuple[Array, str]:
    """Annual rates, and what the file's values were taken to be."""
    if one.kind == "probability" or (one.kind is None and years is not None):
        span = one.years or years
        if span is None:
            raise InputError(
                "it holds probabilities, and does not say in how many years. "
                "Give years (--hazard-years 50)."
            )
        if years is not None and years != span:
            raise InputError(f"it states a span of {span:g} years, not {years:g}. Leave years out.")
        if y.max() > 1:
            raise InputError(
                f"a probability cannot be {y.max():g}. If these are percentages, put (%) in the "
                'heading. If they are rates, head them "Annual rate" and leave years out.'
            )
        with np.errstate(divide="ignore"):
            rate = -np.log1p(-y) / span
        return rate, f"probabilities of exceedance in {span:g} year{'s' * (span != 1)}"
    if years is not None and not (one.kind == "rate" and years == (one.years or 1)):
        raise InputError(f"it holds {one.kind}s, not probabilities. Leave years out.")
    if one.kind == "return period":
        return 1 / checks.positive_array("a return period", y), "return periods in years"
    if one.kind == "rate":
        span = one.years or 1
        return y / span, "annual rates" if span == 1 else f"mean counts in {span:g} years"
    if y[im_g.argmax()] > y[im_g.argmin()]:
        raise InputError(
            "a hazard curve's rate must fall as the intensity rises. If these are return periods, "
            'head the columns "Sa (g), Return period".'
        )
    if _levels_off_at_one(y):
        raise InputError(
            "its values level off at 1, as probabilities do. If they are, give their span as "
            'years (--hazard-years 50). If not, head the columns "Sa (g), Annual rate".'
        )
    return y, "values taken to be annual rates"


def _levels_off_at_one(values: Array) -> bool:
    second, first = np.sort(values)[-2:]
    return bool(first <= 1 and (second > 0.9 or 0.99 < first < 1))


def _doubts(curve: HazardCurve, one: Stated, guessed: bool) -> list[str]:
    """Few sites reach 0.1 g every ten years, and none reaches 2 g every fifty."""

    def exceeds(im_g: float, rate: float) -> bool:
        logs = np.log(curve.im_g), np.log(curve.rate)
        return bool(np.interp(np.log(im_g), *logs, right=-np.inf) >= np.log(rate))

    doubts = []
    if one.kind == "rate" and _levels_off_at_one(one.ordinate):
        doubts.append("its heading says rates, but its values level off at 1, as probabilities do")
    if guessed and (exceeds(0.1, 0.1) or exceeds(0.4, 0.02)):
        doubts.append("its values are high for annual rates, and may be probabilities")
    elif guessed and one.source != exports.NSHMP_TABLE:
        # A quiet site's probabilities in 50 years look like an active site's annual rates.
        doubts.append(
            "its values may be probabilities, as nothing says that they are rates; if they are for "
            "50 years, each annual rate is about 50 times too high without --hazard-years 50"
        )
    if one.units is None and curve.im_g[-1] > _USUAL_END_G:
        doubts.append(f"its intensities reach {curve.im_g[-1]:g}, and may not be in g")
    elif exceeds(2, 0.02) or exceeds(5, 0.002):
        doubts.append("its hazard is implausibly high; check its units and its columns")
    return doubts
