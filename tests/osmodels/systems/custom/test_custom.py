"""A user's own model gives the answers of the same structure built any other way."""

import math
import subprocess
import sys

import cloudpickle
import numpy as np
import pytest
from frames import HEIGHT, MASS, northridge, portal, portal_stiffness, pulse
from own_models import (
    FIBER_FILE,
    FIBER_SCRIPT,
    HARDENING,
    UNITS,
    ops,
    own_cantilever,
    own_portal,
)

import osmodels
import procedures
import records
from osmodels import engine, units
from procedures.analysis.damping import rayleigh_factors

KIP, INCH = UNITS["kip, in"]
SHAKING = northridge(2.5, seconds=9.0)


def shake(model, record=SHAKING, **options):
    run = procedures.time_history(model, record, **{"free_vibration": 0} | options)
    assert run.status == "completed", run.reason
    return run


def close(actual, expected, share):
    """Everywhere within a share of the largest value."""
    return np.abs(actual - expected).max() <= share * np.abs(expected).max()


@pytest.fixture(scope="module")
def fiber_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fiber")
    (folder / "frame.py").write_text(FIBER_SCRIPT)
    (folder / "frame.toml").write_text(FIBER_FILE)
    return folder


@pytest.fixture(scope="module")
def fiber(fiber_folder):
    return osmodels.load(fiber_folder / "frame.toml")


@pytest.mark.parametrize("tied", [False, True])
def test_period_is_the_hand_calculation_even_with_chained_ties(tied):
    modes = procedures.modal(own_portal({"tied": tied}))
    assert modes.structure.masses == pytest.approx([MASS])
    expected = 2 * math.pi * math.sqrt(MASS / portal_stiffness())
    assert modes.periods == pytest.approx([expected], rel=1e-3)  # the members also stretch


@pytest.mark.parametrize(("name", "ground"), [("kip, in", 0.0), ("kN, mm", 1500.0)])
def test_results_are_in_si_whatever_the_units_and_origin(name, ground):
    si, other = own_portal(), own_portal({"units": name, "ground": ground})
    expected, run = shake(si), shake(other)
    assert run.structure.height == pytest.approx(HEIGHT)
    for key in (
        "floor_displacement", "floor_acceleration", "story_shear", "component_force",
        "component_deformation",
    ):  # fmt: skip
        assert close(getattr(run, key), getattr(expected, key), 1e-4), key
    for key in ("input", "kinetic", "damping", "hysteretic", "stored"):
        assert close(getattr(run.energy, key), getattr(expected.energy, key), 1e-4), key
    assert run.peak_shape[3] == pytest.approx(expected.peak_shape[3], rel=1e-4)
    pushes = [procedures.pushover(model, drift=0.02) for model in (si, other)]
    assert close(pushes[1].base_shear, pushes[0].base_shear, 1e-6)
    assert pushes[1].roof_displacement[-1] == pytest.approx(0.02 * HEIGHT)
    # The units do not outlast the model.
    assert procedures.modal(portal()).structure.nodes[3] == (0.0, HEIGHT)


def test_a_command_with_no_known_conversion_is_refused():
    procedures.modal(own_portal({"units": "kip, in"}))
    with pytest.raises(NotImplementedError, match="nodeReaction"):
        engine.ops.nodeReaction(1)


def test_park_ang_does_not_depend_on_the_springs_share_of_flexibility():
    built_in = shake(portal(hardening=HARDENING, damping=0.0), dt=0.005)
    expected = procedures.park_ang(built_in)
    assert expected.overall > 0.1
    for n in (0.5, 3.0, 50.0):
        run = shake(own_portal({"n": n}, damping=0.0), dt=0.005)
        damage = procedures.park_ang(run)
        # The built-in hinge has a trace of added stiffness, and its beam does not stretch.
        assert damage.overall == pytest.approx(expected.overall, rel=0.005)
        assert damage.components == pytest.approx(expected.components, rel=0.01)
        assert close(run.roof_displacement, built_in.roof_displacement, 0.01)
        assert [p.kind for p in run.structure.components] == 4 * ["column"] + 2 * ["beam"]
        assert len(damage.members) == 3


@pytest.mark.parametrize("own_gravity", [False, True])
def test_imk_springs_that_gravity_does_not_turn_keep_their_stiffness(own_gravity):
    def weigh():
        ops.timeSeries("Linear", 1)
        ops.pattern("Plain", 1, 1)
        for node in (3, 4):
            ops.load(node, 0.0, -2e5, 0.0)
        if own_gravity:
            ops.integrator("LoadControl", 0.1)
            ops.analysis("Static")
            ops.analyze(10)

    modes, expected = (
        procedures.modal(own_portal({"imk": imk, "then": weigh})) for imk in (True, False)
    )
    assert modes.periods == pytest.approx(expected.periods, rel=1e-4)
    stiffness = [[part.stiffness for part in m.structure.components] for m in (modes, expected)]
    assert stiffness[0] == pytest.approx(stiffness[1])


def test_beam_column_hinges_dissipate_what_the_structure_does():
    hinges = [{"elements": [1], "yield_moment": "200 kN*m", "failure_rotation": 0.05}]
    push = procedures.pushover(own_cantilever(hinges=hinges))
    roof, shear = push.roof_displacement, push.base_shear
    work = (shear[1:] + shear[:-1]) @ np.diff(roof) / 2
    dissipated = work - shear[-1] ** 2 / (2 * push.initial_stiffness)
    assert push.dissipated_energy().sum() == pytest.approx(dissipated, rel=1e-3)
    assert abs(push.component_force[-1]) == pytest.approx(shear[-1] * np.array([3.5, 0.5]))
    assert np.isnan(push.limit_ratio("cp")).all()  # no limits were given, so none is "met"


def test_rigid_arm_acts_as_a_stiff_element_and_carries_its_story_shear():
    # Undamped, since a stiff element would pass part of its shear as a damping force.
    run, expected = (
        shake(own_cantilever({"arm": arm}, damping=0.0), northridge(1.0, 9.0))
        for arm in ("rigidLink", "element")
    )
    assert run.structure.solving.constraints == ("Transformation",)
    assert close(run.roof_displacement, expected.roof_displacement, 0.002)
    assert close(run.story_shear, expected.story_shear, 0.002)


@pytest.fixture
def failing_steps(monkeypatch):
    """Before every batch of time steps, one step is tried and made to fail after it has moved."""

    def start():
        analyze = engine.ops.analyze

        def fail_first(steps, *dt):
            if not dt or steps < 25:
                return analyze(steps, *dt)
            ops.test("NormDispIncr", 1e-300, 1)
            return analyze(1, *dt)

        monkeypatch.setattr(engine.ops, "analyze", fail_first)

    return start


@pytest.mark.parametrize("kind", ["chained ties", "rigid arm", "fibers"])
def test_recovery_leaves_the_response_as_it_was(kind, failing_steps, fiber):
    model = {"chained ties": own_portal({"tied": True}), "rigid arm": own_cantilever()}
    model = model.get(kind, fiber)
    record = northridge(1.0, seconds=7.0)
    expected = shake(model, record, shortcuts=False)
    failing_steps()
    run = shake(model, record, shortcuts=False)
    assert run.recovered_steps > 25 + expected.recovered_steps
    assert close(run.roof_displacement, expected.roof_displacement, 1e-4)


def test_without_its_guard_recovery_corrupts_a_rigid_arm(failing_steps, monkeypatch):
    model, record = own_cantilever(), northridge(1.0, seconds=7.0)
    expected = shake(model, record, shortcuts=False)
    failing_steps()
    monkeypatch.setattr(engine.ops, "domainChange", lambda: None)
    run = procedures.time_history(model, record, free_vibration=0, shortcuts=False)
    rows = min(len(run.time), len(expected.time))
    assert not close(run.roof_displacement[:rows], expected.roof_displacement[:rows], 0.01)


def test_pushover_is_that_of_the_script_run_alone(fiber, fiber_folder, tmp_path):
    start = "import osmodels, runpy, sys; runpy.run_path(sys.argv[1], run_name='__main__')"
    command = [sys.executable, "-c", start, str(fiber_folder / "frame.py")]
    alone = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path, check=True)
    push = procedures.pushover(fiber, [1, 2], drift=0.01)
    assert push.base_shear[-1] == pytest.approx(float(alone.stdout.split()[-1]) * KIP, rel=1e-5)
    assert push.story_shear[-1] == pytest.approx(push.base_shear[-1] * np.array([1, 2 / 3]))
    assert {path.name for path in fiber_folder.iterdir()} == {"frame.py", "frame.toml"}


def test_whole_script_stops_at_its_own_pushover(fiber):
    assert fiber.replace(function=None).content_hash == fiber.content_hash


def test_element_mass_and_vertical_modes(fiber):
    modes = procedures.modal(fiber)
    beams, columns = 0.3 / 386.09 * 360, 1e-4 * 144 * np.array([2, 1])
    assert modes.structure.masses == pytest.approx((beams + columns) * KIP / INCH)
    assert modes._numbers[1] > 2  # the beams bounce more slowly than the second sway
    assert modes.mass_ratio.sum() == pytest.approx(1, abs=0.01)
    assert shake(fiber, northridge(seconds=7.0), shortcuts=False).energy_balance_error < 0.01


def test_element_mass_feels_the_ground_once():
    """OpenSees loads the mass of an elasticBeamColumn twice."""

    def column(on_element):
        ops.model("basic", "-ndm", 2, "-ndf", 3)
        ops.node(1, 0.0, 0.0)
        ops.node(2, 0.0, 3.0)
        ops.fix(1, 1, 1, 1)
        ops.geomTransf("Linear", 1)
        extra = ["-mass", 10.0] if on_element else []
        ops.element("elasticBeamColumn", 1, 1, 2, 1.0, 2e4, 1.0, 1, *extra)
        ops.mass(2, 5.0 if on_element else 20.0, 0.0, 0.0)

    period = 2 * math.pi * math.sqrt(20.0 / (3 * 2e4 / 27))
    expected = SHAKING.sa_g(period) * units.g * (period / (2 * math.pi)) ** 2
    for on_element in (True, False):
        run = shake(own_cantilever({"on_element": on_element}, function=column, floors=[2]))
        assert run.peak_roof_displacement == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(
    ("command", "factors"),
    [
        (("rayleigh", 0.3, 0.001, 0.0, 0.0), (0.3, 0.001)),
        (("rayleigh", 0.3, 0.0, 0.0, 0.0), (0.3, 0.0)),
        (("region", 1, "-eleRange", 1, 2, "-rayleigh", 0.0, 0.0, 0.0, 0.002), (0.0, 0.002)),
    ],
)
def test_script_keeps_its_own_damping(command, factors):
    model = own_cantilever(
        {"arm": "element", "then": lambda: getattr(ops, command[0])(*command[1:])}
    )
    run = shake(model, pulse(0.1), free_vibration=4)
    omega = 2 * math.pi / run.modes.periods[0]
    assert rayleigh_factors(run.modes) == pytest.approx(factors)
    sway = run.roof_displacement
    crests = sway[1:-1][(sway[1:-1] > sway[:-2]) & (sway[1:-1] > sway[2:]) & (sway[1:-1] > 0)]
    measured = math.log(crests[0] / crests[4]) / (8 * math.pi)
    assert measured == pytest.approx((factors[0] / omega + factors[1] * omega) / 2, rel=0.02)
    assert run.structure.damping.ratio == pytest.approx(measured, rel=0.02)
    assert procedures.modal(model.replace(damping=0.05)).structure.damping.ratio == 0.05


def test_damping_on_initial_stiffness_is_flagged():
    model = own_cantilever({"then": lambda: ops.rayleigh(0.0, 0.0, 0.002, 0.0)})
    with pytest.warns(records.OutOfRangeWarning, match="initial stiffness"):
        procedures.modal(model)


def test_damping_that_a_script_never_reaches_is_flagged():
    def push_then_damp():
        ops.timeSeries("Linear", 1)
        ops.pattern("Plain", 1, 1)
        ops.load(3, 1.0, 0.0, 0.0)
        ops.integrator("DisplacementControl", 3, 1, 0.01)
        ops.analysis("Static")
        while ops.nodeDisp(3, 1) < 0.1:
            ops.analyze(1)
        ops.rayleigh(0.1, 0.0, 0.0, 0.0)

    with pytest.warns(records.OutOfRangeWarning, match="5% is used"):
        procedures.modal(own_cantilever({"then": push_then_damp}))
    assert engine.ops.nodeDisp(3, 1) == pytest.approx(0, abs=1e-12)


def test_gravity_is_applied_once_with_or_without_the_scripts_analysis():
    def weigh(analyze, hold):
        ops.timeSeries("Linear", 1)
        ops.pattern("Plain", 1, 1)
        ops.load(3, 0.0, -200.0, 0.0)
        if analyze:
            ops.integrator("LoadControl", 0.25)
            ops.analysis("Static")
            ops.analyze(4)
        if hold:
            ops.loadConst("-time", 0.0)

    for case in ((False, False), (False, True), (True, False), (True, True)):
        procedures.modal(own_cantilever({"then": lambda case=case: weigh(*case)}))
        assert engine.ops.nodeDisp(2, 2) == pytest.approx(-200 * 3 / 1e7), case


def test_hash_follows_the_model_and_nothing_else(fiber, fiber_folder, tmp_path):
    model = own_portal()
    assert own_portal(name="again").content_hash == model.content_hash
    others = [
        own_portal({"n": 11.0}),
        own_portal({"then": lambda: ops.rayleigh(0.1, 0.0, 0.0, 0.0)}),
        model.replace(damping=0.02),
        model.replace(units="N, ft", hinges=[]),
        model.replace(hinges=[]),
        model.replace(floors=[4]),
    ]
    assert len({each.content_hash for each in (model, *others)}) == 1 + len(others)

    # A module that the script imports is part of the model; comments and its folder are not.
    script = FIBER_SCRIPT.replace("fc=4.0", "fc=FC").replace(
        "import numpy", "from mix import FC\nimport numpy"
    )
    (tmp_path / "frame.py").write_text("# moved\n" + script)
    (tmp_path / "frame.toml").write_text(FIBER_FILE)
    for strength, same in ((4.0, True), (5.0, False)):
        (tmp_path / "mix.py").write_text(f"FC = {strength}")
        assert (osmodels.load(tmp_path / "frame.toml").content_hash == fiber.content_hash) == same


def test_pickled_model_needs_neither_its_module_nor_its_script(tmp_path, monkeypatch):
    (tmp_path / "my_frame.py").write_text(FIBER_SCRIPT)
    monkeypatch.syspath_prepend(tmp_path)
    import my_frame

    model = osmodels.CustomModel(function=my_frame.build, units="kip, in", floors=[11, 21])
    assert my_frame.node is ops.node  # its names are as they were
    (tmp_path / "my_frame.py").unlink()
    code = (
        "import pickle, sys, procedures; model = pickle.load(sys.stdin.buffer);"
        "print(model.content_hash, procedures.modal(model.replace(name='far')).periods[0])"
    )
    far = subprocess.run(
        [sys.executable, "-P", "-c", code], input=cloudpickle.dumps(model), capture_output=True
    )
    assert far.stdout.split()[0].decode() == model.content_hash
    assert float(far.stdout.split()[1]) == pytest.approx(procedures.modal(model).periods[0])


@pytest.mark.parametrize(
    ("region", "factors"),
    [
        (("-eleOnly", 1, "-rayleigh", 0.0, 0.0, 0.0, 0.0), (0.3, 0.001)),
        (("-eleOnly", 1, 2, "-node", 3, "-rayleigh", 0.6, 0.0, 0.0, 0.002), (0.3, 0.002)),
    ],
)
def test_regions_are_read_as_the_engine_reads_them(region, factors):
    def damp():
        ops.rayleigh(0.3, 0.0, 0.0, 0.001)
        ops.region(1, *region)

    modes = procedures.modal(own_cantilever({"arm": "element", "then": damp}))
    assert rayleigh_factors(modes) == pytest.approx(factors)
