"""Mahmoudi and Fageh Mineh: their pattern, and floor forces at IO and at Life Safety."""

import pytest

import procedures
import records
from procedures.execution.runner import Runner
from procedures.studies.load_patterns import frames, study
from procedures.studies.load_patterns.report import (
    PAPER_AGREEMENT,
    PAPER_PATTERN,
    agreement,
    paper_pattern,
)

pytestmark = pytest.mark.filterwarnings("ignore::records.OutOfRangeWarning")


def test_the_three_story_pattern(check):
    pattern = paper_pattern()
    assert pattern.round(2).tolist() == [0.24, 0.36, 0.40]
    for floor, (printed, ours) in enumerate(zip(PAPER_PATTERN, pattern, strict=True), start=1):
        miss = "the printed shares sum to 1.01" * (floor == 3)
        check(f"Pattern on their mode, floor {floor}", printed, ours, abs=0.005, miss=miss)


def test_three_stories_under_four_of_the_papers_records(slow, outside_data, check):
    files = ["other/RSN879_LANDERS_LCN260", "rc-degradation/RSN963_NORTHR_ORR090"]
    files += ["rc-degradation/RSN57_SFERN_ORR021", "rc-degradation/RSN143_TABAS_TAB-L1"]
    suite = records.Suite(records.read(outside_data / "records" / f"{name}.AT2") for name in files)
    model = frames.frame(3)
    tasks = study._tasks(model, suite, ("io",))
    ladders = dict(zip(tasks, Runner().run(list(tasks.values()), "record"), strict=True))
    found = agreement(study._forces(ladders, "io", procedures.modal(model)))
    quantity = "Agreement of its pattern at IO, 3 stories under four of its records"
    check(quantity, PAPER_AGREEMENT, found, rel=0.15)


MET = {
    "Force at LS over base shear, 15 stories, floor 15",
    "Force at IO over base shear, 3 stories, floor 2",
    *(
        f"Agreement of its pattern {at}, {n} stories"
        for at in ("at IO", "while elastic")
        for n in (3, 5)
    ),
    "Agreement of its pattern with the envelope at IO, 5 stories",
}


def test_the_five_frames(whole_study, check):
    for row in whole_study("load-patterns"):
        if not row.quantity.startswith("Pattern"):
            miss = "higher modes set the peak base shear of our frames"
            if "envelope" in row.quantity:
                miss = "the upper stories' own peak shears are larger than the pattern's"
            if row.quantity.startswith("Force at IO over base shear, 3 stories,"):
                miss = "two of these seven records excite the second mode; all 44 meet it"
            if row.quantity in MET or "3 stories " in row.quantity:
                miss = ""
            # With another time step, the base shear may peak in another cycle.
            noise = 0.0 if "envelope" in row.quantity else 0.04
            check(row.quantity, row.published, row.computed, rel=0.15, miss=miss, noise=noise)
