"""A user's model under osmodels, beside the same script under the fastest solver that suits it.

    python benchmarks/own_models.py [RECORD]

Each script tries the solvers on a few steps. One that fails, or gives another answer than UmfPack,
does not suit it. osmodels runs twice: at the record's step, and with the steps that it chooses.
"""

import os
import sys
import warnings
from itertools import pairwise
from pathlib import Path

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
from conventional import Script
from parallelograms import Parallelograms
from timing import best_of

import osmodels
import procedures
import records
from osmodels.assembly import Assembly
from osmodels.engine import ops

ARCHETYPE = osmodels.load(Path(__file__).parent.parent / "examples" / "steel-4-story.toml")
SOLVERS = "UmfPack", "SparseSYM", "ProfileSPD", "BandGeneral"
DAMPING, SECONDS, TRIAL_STEPS = 0.02, 15, 30


class Springs(Script):
    """Four stories and six bays, with a spring at each member end and floors tied by equalDOF."""

    def __init__(self):
        super().__init__()
        self.assembly = assembly = Assembly(p_delta=True)
        self.law = assembly.material("Steel01", 4e5, 1e9, 0.002)
        below = [assembly.node(6.0 * line, 0.0, (1, 1, 1)) for line in range(7)]
        for level in range(1, 5):
            above = [assembly.node(6.0 * line, 3.5 * level) for line in range(7)]
            self.floors.append(assembly.floor(above[0], 2.1e5).node)
            self.heights.append(3.5)
            for node in above:
                assembly.weigh_down(node, 3e5)
            for node in above[1:]:
                ops.equalDOF(above[0], node, 1)
            for joints in (*zip(below, above, strict=True), *pairwise(above)):
                self._member(joints)
            below = above

    def _member(self, joints):
        assembly = self.assembly
        ends = [assembly.node(*assembly.coordinates[joint]) for joint in joints]
        stiff = assembly.material("Elastic", 1e12)
        for pair in zip(joints, ends, strict=True):
            parts = "-mat", stiff, stiff, self.law, "-dir", 1, 2, 3
            self.springs.append(assembly.element("zeroLength", *pair, *parts))
        section = 0.02, 2e11, 5e-4, assembly.column_transform
        self.members.append(assembly.element("elasticBeamColumn", *ends, *section))


class FiberWall(Script):
    """An RC wall of six stories, 4 m by 0.25 m, with two fiber elements in each story."""

    def __init__(self):
        super().__init__()
        assembly = Assembly(p_delta=True)
        concrete = assembly.material("Concrete02", -35e6, -0.0022, -7e6, -0.012, 0.1, 2e6, 1.5e9)
        steel = assembly.material("Steel02", 460e6, 2e11, 0.01, 18.0, 0.925, 0.15)
        section = assembly.add("section", "Fiber")
        ops.patch("rect", concrete, 40, 1, -2.0, -0.125, 2.0, 0.125)
        ops.layer("straight", steel, 16, 6e-4, -1.95, 0.0, 1.95, 0.0)
        form = assembly.column_transform, assembly.add("beamIntegration", "Legendre", section, 3)
        nodes = [assembly.node(0.0, 0.0, (1, 1, 1))]
        nodes += [assembly.node(0.0, 1.6 * at) for at in range(1, 13)]
        self.members = [assembly.element("dispBeamColumn", *two, *form) for two in pairwise(nodes)]
        for node in nodes[2::2]:
            self.floors.append(assembly.floor(node, 8e4).node)
            self.heights.append(3.2)
            assembly.weigh_down(node, 4e5)


def parallelograms():
    return Parallelograms(ARCHETYPE)


def fastest_solver(build, record):
    trial = records.Record("trial", record.dt, record.acceleration[:TRIAL_STEPS])
    seconds, answers = {}, {}
    for solver in SOLVERS:
        script = build().stand(DAMPING)
        spent, found = best_of({solver: lambda s=solver, m=script: m.shake(trial, s)}, rounds=1)
        seconds, answers = seconds | spent, answers | found
    print("  ms a step:", {name: round(1e3 * t / TRIAL_STEPS, 2) for name, t in seconds.items()})
    right = answers["UmfPack"][1]
    suited = (s for s, (_, drifts) in answers.items() if np.allclose(drifts, right, 1e-3, 0))
    return min(suited, key=seconds.get)


def compare(name, build, record):
    solver = fastest_solver(build, record)
    # The script's own damping goes with the model.
    model = osmodels.CustomModel(
        function=lambda: build().stand(DAMPING), units="N, m", floors=build().floors,
        damping="script",
    )  # fmt: skip

    def ours(motion=record, **step):
        run = procedures.time_history(model, motion, free_vibration=0, **step)
        return run.status, run.peak_story_drift

    ours(records.Record("imports", 0.01, [0, 1, 0]))
    cases = {
        f"script, {solver}": lambda: build().stand(DAMPING).shake(record, solver),
        "osmodels, same step": lambda: ours(dt=record.dt),
        "osmodels, own steps": ours,
    }
    seconds, answers = best_of(cases, rounds=3)
    time, (_, expected) = next(iter(seconds.values())), next(iter(answers.values()))
    for case, (status, drifts) in answers.items():
        print(
            f"{name:15}{case:22}{seconds[case]:6.2f} CPU s {seconds[case] / time:5.2f} times; "
            f"{status}, {drifts.max():.2%}; worst story {np.abs(drifts / expected - 1).max():.1%}",
            flush=True,
        )


def main():
    warnings.simplefilter("ignore", records.OutOfRangeWarning)
    whole = records.read(sys.argv[1] if sys.argv[1:] else "p695:1a")
    record = records.Record(whole.name, whole.dt, whole.acceleration[: round(SECONDS / whole.dt)])
    builds = {"Springs": Springs, "Fiber wall": FiberWall, "Parallelograms": parallelograms}
    for name, build in builds.items():
        compare(name, build, record)


if __name__ == "__main__":
    main()
