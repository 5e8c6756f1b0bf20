"""Ghodrati Amiri and Kourehli: spectra and time histories under their eight records."""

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
