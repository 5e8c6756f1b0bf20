"""Ghodrati Amiri and Kourehli: spectra and time histories under their eight records."""

import numpy as np
import pytest

import records
from procedures.studies.rc_degradation import paper
from procedures.studies.rc_degradation import study as rc_degradation

pytestmark = pytest.mark.filterwarnings(
    "ignore::records.RecordWarning", "ignore::records.OutOfRangeWarning"
)
CRACKED = "gravity cracks our beams, so Te is longer; with it on the joints the targets are met"
TAKEDA = "with the stated alpha and beta, Takeda frames sway little more than Clough frames"
WEIGHTS = "in our bilinear frames only the yielded members have energy, and so any weight"
SMALL = "the paper gives no ultimate curvatures; it is met with the recoverable part left in"
UNKNOWN = "not known; the mean of the eight records is met"
# By the start of a quantity's name.
MISSES = {
    "Peak over target, Clough, 0.25": CRACKED,
    "Peak over target, Takeda": f"{TAKEDA}; and {CRACKED}",
    "Peak over the paper's target, Takeda": TAKEDA,
    "Takeda peak": TAKEDA,
    ("Clough peak, Friuli", "Clough peak, Parkfield"): UNKNOWN,
    "Damage": WEIGHTS,
    ("Park-Ang index, bilinear", "Bilinear index"): WEIGHTS,
    ("Park-Ang index, Clough", "Clough index over"): SMALL,
    ("Park-Ang index, Takeda", "Takeda index"): f"{TAKEDA}, and they spring back more",
}


@pytest.fixture
def suite(outside_data):
    return records.read_suite(outside_data / "records" / "rc-degradation" / "suite.csv")


@pytest.mark.parametrize("hazard", rc_degradation.HAZARDS_G)
def test_the_smoothed_spectrum(suite, hazard, check):
    spectrum = records.smoothed_spectrum(rc_degradation.scaled_suite(suite, hazard))
    ss, s1 = paper.SPECTRA[hazard]
    check(f"SS at {hazard:g} g (g)", ss, spectrum.sa_g(spectrum.corner_period), rel=0.03)
    check(f"S1 at {hazard:g} g (g)", s1, spectrum.sa_g(1.0), rel=0.03)


def test_the_nine_frames(whole_study, suite, check):
    for row in whole_study("rc-degradation", suite):
        if row.quantity.startswith(("SS", "S1")):
            continue
        miss = next((why for start, why in MISSES.items() if row.quantity.startswith(start)), "")
        rel = 0.1 if row.quantity.startswith("Peak over the paper's target") else 0.15
        check(row.quantity, row.published, row.computed, rel=rel, miss=miss)


def peak_by_the_exact_rule(record, alpha, beta, dt=0.002):
    """An oscillator like the three-story frame, on IDARC's three-parameter rule. Its mass is 1."""
    omega, strength = 2 * np.pi / 0.587, 0.33 * records.GRAVITY
    k0 = omega**2
    cracking, yielding = 0.3 * strength / k0, strength / k0 / 0.55
    envelope = (0, cracking, yielding, 51 * yielding), (0, 0.3 * strength, strength, 2 * strength)
    target, unloading, pivot = {1: cracking, -1: cracking}, k0, alpha * strength
    u = v = force = work = spent = peak = heading = 0
    times = np.arange(len(record.acceleration)) * record.dt
    for ground in np.interp(np.arange(0, times[-1], dt), times, record.acceleration).tolist():
        v -= dt * (ground + 0.1 * omega * v + force)
        sign, step = (1 if v > 0 else -1), dt * v
        if sign != heading and heading * force > 0:
            far = target[heading] = max(target[heading], heading * u)
            unloading = min(k0, k0 * (np.interp(far, *envelope) + pivot) / (k0 * far + pivot))
            gained = max(work - force**2 / unloading / 2 - spent, 0)
            spent += gained
            for side in target:
                target[side] += beta * gained / strength * (target[side] > cracking)
        heading, new = sign, force + unloading * step
        if sign * new > 0:
            start, at_start = (u - force / unloading, 0) if sign * force < 0 else (u, force)
            aim = max(target[sign], sign * (u + step))
            along = (u + step - start) / (sign * aim - start)
            new = at_start + (sign * np.interp(aim, *envelope) - at_start) * along
        u, work, force = u + step, work + (force + new) / 2 * step, new
        peak = max(peak, abs(u))
    return peak


def test_the_exact_rule_does_not_close_the_takeda_gap(slow, suite, check):
    scaled, theirs = rc_degradation.scaled_suite(suite, 0.25), paper.published()[1]
    clough, *takeda = (
        np.mean([peak_by_the_exact_rule(record, *rule) for record in scaled])
        for rule in ((1e9, 0.0), (2.0, 0.1), (0.5, 0.1))
    )
    for alpha, peak in zip((2, 0.5), takeda, strict=True):
        quantity = f"Takeda over Clough peak, exact rule on an oscillator, alpha {alpha}"
        published = theirs["roof_ratio"]["2b-3s", 0.25]
        check(quantity, published, peak / clough, rel=0.15, miss="not known")
