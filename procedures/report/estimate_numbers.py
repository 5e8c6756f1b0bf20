"""The main numbers of the closed-form results, for `main_numbers`."""

import math
from collections.abc import Callable
from typing import Any

from procedures.report.style import unit
from records.showing import Numbers, number

_LENGTH, _FORCE, _MOMENT, _ROTATION, _RATIO, _ENERGY = map(
    unit, ("length", "force", "moment", "rotation", "ratio", "energy")
)


def _loops(loops: Any) -> Numbers:
    return {
        "cycles": str(len(loops.cycles)),
        "open cycles": str(loops.open_cycles or ""),
        "work": _ENERGY.text(loops.work),
        "last cycle's damping": _RATIO.text(loops.cycles[-1].damping) if loops.cycles else "",
    }


def _cycle(cycle: Any) -> Numbers:
    """With no units, since a test's history may be in any."""
    return {
        "amplitude": f"{cycle.amplitude:.4g}",
        "repeat": str(cycle.repeat),
        "peak force": number(cycle.peak_force),
        "damping": _RATIO.text(cycle.damping) if math.isfinite(cycle.damping) else "not defined",
    }


def _moment_curvature(curve: Any) -> Numbers:
    return {
        "section": curve.section,
        "axial load": _FORCE.text(curve.axial_load),
        "peak moment": _MOMENT.text(curve.moment.max()),
        "yield curvature": f"{number(curve.yield_curvature)} 1/m",
        "ductility": number(curve.ductility),
    }


def _estimate(found: Any) -> Numbers:
    roof = found.roof_displacement
    shown = "no solution" if roof is None else _LENGTH.text(roof)
    return {"method": found.method, "roof displacement": shown, "note": found.note}


def _reduced(found: Any) -> Numbers:
    return {
        "ductility": number(found.ductility),
        "R": number(found.r),
        "out of range": "; ".join(found.out_of_range),
    }


def _pfi(story: Any) -> Numbers:
    def spring(strength: float, displacement: float) -> str:
        return f"{_FORCE.text(strength)} at {_LENGTH.text(displacement)}"

    return {
        "plate yields": spring(story.plate_strength, story.plate_displacement),
        "frame yields": spring(story.frame_strength, story.frame_displacement),
        "nominal shear": _FORCE.text(story.nominal_shear),
        "tension field": f"{math.degrees(story.angle):.1f}° from the vertical",
    }


def _backbone(body: Any) -> Numbers:
    return {
        "uplift moment": _MOMENT.text(body.uplift_moment),
        "fuse yields": _ROTATION.text(body.fuse_yield_rotation),
        "tendon yields": _ROTATION.text(body.tendon_yield_rotation),
        "first fracture": _ROTATION.text(body.fracture_rotation),
        "self-centering ratio": number(body.self_centering()),
    }


def _rocking_peaks(found: Any, kind: str) -> Numbers:
    if not math.isfinite(found.rotation):
        return {f"{kind} base rotation": "past a fracture"}
    return {
        f"{kind} base rotation": _ROTATION.text(found.rotation),
        f"{kind} roof displacement": _LENGTH.text(found.roof_displacement),
    }


def _rocking_energy(found: Any) -> Numbers:
    return {
        "relation": found.relation,
        **_rocking_peaks(found, "peak"),
        "R": number(found.r),
        "tendon": "stays elastic" if found.tendon_elastic else "yields",
        "caveats": "; ".join(found.caveats),
    }


def _rocking_estimate(found: Any) -> Numbers:
    count = found.rotations.size
    return {
        "records": str(count) * (count > 1),
        **_rocking_peaks(found, "mean peak" if count > 1 else "peak"),
        "caveats": "; ".join(found.caveats),
    }


ESTIMATES: dict[str, Callable[[Any], Numbers]] = {
    "Loops": _loops,
    "Cycle": _cycle,
    "MomentCurvature": _moment_curvature,
    "Estimate": _estimate,
    "Reduction": lambda r: {"relation": r.relation, "period": f"{r.period:g} s"} | _reduced(r),
    "FatigueStrength": lambda found: (
        {"strength": f"{number(found.strength_g)} g"} | _reduced(found)
    ),
    "PFI": _pfi,
    "RockingBackbone": _backbone,
    "RockingEnergy": _rocking_energy,
    "RockingEstimate": _rocking_estimate,
}
