"""What a result shows of itself: its `repr`, its table in a notebook, and its curves."""

import dataclasses
import html
import inspect
import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from campaign_rig import shaking
from frames import EXAMPLES, portal, portal_strength, pulse
from matplotlib.colors import to_hex
from matplotlib.figure import Figure as Canvas

import osmodels
import procedures
import records
from procedures.assessment.fragility import fit_fragility
from procedures.execution.summary import summarize
from records.showing import Shown

pytestmark = [
    pytest.mark.filterwarnings("ignore::records.errors.OutOfRangeWarning"),
    pytest.mark.filterwarnings("ignore::procedures.CampaignWarning"),
    pytest.mark.usefixtures("warm_worker"),
]
PUBLIC = {
    name: getattr(package, name)
    for package in (records, osmodels, procedures)
    for name in package.__all__
}
RESULTS = [name for name, kind in PUBLIC.items() if dataclasses.is_dataclass(kind)]
SITE = {"code": "asce7", "sds": 1.0, "sd1": 0.6}


@cache
def example(name):
    return osmodels.load(EXAMPLES / f"{name}.toml")


def oscillator(size):
    return osmodels.Oscillator(period=0.8, strength_g=0.1 * size, hardening=-0.05, site=SITE)


def suite(size):
    return records.Suite([shaking(seed, 3.0).scaled(size) for seed in range(2)])


def loops(size):
    angle = np.linspace(0, 6 * np.pi, 200)
    return procedures.jacobsen(size * np.sin(angle), size * np.sin(angle + 0.3))


def wall_design(_):
    return procedures.displacement_based_design(
        bays=[4.5], stories=[{"height": 3.4, "mass": 6e5}], site=SITE, drift=0.02,
        steel={"fy": 345e6}, plate={"fy": 250e6},
    )  # fmt: skip


# For each kind: how to make one of a given size, and a figure that it must show.
SAMPLES = {
    "Record": (pulse, lambda r: f"{1 / records.GRAVITY:.3g} g"),
    "Event": (lambda size: pulse(size).events[0], lambda r: "from 0 to 0.1 s"),
    "Suite": (suite, lambda r: "records: 2"),
    "DesignSpectrum": (lambda size: records.asce7_spectrum(size, size / 2), lambda r: "0.5 g"),
    "HazardCurve": (lambda _: records.HazardCurve([0.1, 1], [0.1, 1e-3]), lambda r: "0.001 at 1 g"),
    "IntensityMeasures": (
        lambda _: records.intensity_measures(pulse(1)),
        lambda r: f"{r.pgv:.3g} m/s",
    ),
    "OscillatorResponse": (
        lambda _: records.oscillator_response(shaking(1), 1.0, 0.1),
        lambda r: f"{1e3 * r.sd:.3g} mm",
    ),
    "InelasticSpectrum": (
        lambda size: records.constant_r_spectrum(shaking(1), [0.5, 1], size),
        lambda r: "0.500, 1.00 s",
    ),
    "RockingSizes": (
        lambda _: osmodels.size_rocking(8.4e6, width=6.1, height=11.9, target_rotation=0.02),
        lambda r: f"{r.tendon.area * 1e6:.0f} mm²",
    ),
    "Modes": (lambda _: procedures.modal(portal()), lambda r: f"{r.periods[0]:.3f} s"),
    "Pushover": (
        lambda size: procedures.pushover(portal(site=SITE), drift=0.04 * size),
        lambda r: f"{portal_strength() / 1e3:.0f} kN",
    ),
    "Cyclic": (
        lambda size: procedures.cyclic(portal(), [0.1 * size]),
        lambda r: f"{r.cycles[0].damping:.1%}",
    ),
    "TimeHistory": (
        lambda size: procedures.time_history(portal(), pulse(30 * size), free_vibration=size),
        lambda r: f"{r.peak_story_drift[0]:.2%}",
    ),
    "RunSummary": (
        lambda size: summarize(made("TimeHistory", size)),
        lambda r: f"{r.max_story_drift:.2%}",
    ),
    "Energy": (
        lambda size: made("TimeHistory", size).energy,
        lambda r: f"{r.input[-1] / 1e3:.3g} kJ",
    ),
    "ParkAng": (
        lambda size: procedures.park_ang(made("TimeHistory", size)),
        lambda r: f"{r.overall:.3f}",
    ),
    "StoryForces": (
        lambda size: procedures.story_forces(made("TimeHistory", size)),
        lambda r: "100.0% agreement",
    ),
    "Target": (
        lambda size: procedures.target_displacement(made("Pushover", size)),
        lambda r: f"{1e3 * r.displacement:.3g} mm",
    ),
    "Fragility": (lambda size: fit_fragility(size * np.array([0.5, 1.1, 2.42])), lambda r: "1.1 g"),
    "StripeFragility": (
        lambda size: procedures.fit_stripes([size, 2 * size], [10, 10], [2, 7]),
        lambda r: f"{r.median:.3g} g",
    ),
    "Campaign": (
        lambda size: procedures.run_campaign(
            oscillator(size), suite(1), fill=0, tolerance=0.2, free_vibration=1
        ),
        lambda r: f"{made('IDA', 1).fragility().median:.3g} g",
    ),
    "IDA": (
        lambda size: next(iter(made("Campaign", size).idas.values())),
        lambda r: f"{r.fragility().median:.3g} g",
    ),
    "Curve": (lambda size: made("IDA", size).curves[0], lambda r: f"and {r.capacity()[1]:.3g} g"),
    "Stripes": (
        lambda size: procedures.stripes(oscillator(1), {0.1 * size: suite(1)}),
        lambda r: "2 completed",
    ),
    "Histories": (
        lambda _: procedures.time_histories(oscillator(1), suite(0.1)),
        lambda r: f"{r.runs.drift.median():.2%}",
    ),
    "Assessment": (
        lambda _: procedures.assess(oscillator(3), suite(1).first(1)),
        lambda r: "collapse",
    ),
    "DesignLevel": (lambda size: made("Assessment", size).design_level, lambda r: "0.750 g"),
    "Acceptance": (
        lambda _: procedures.acceptance(portal(site=SITE)),
        lambda r: "CP at the maximum level",
    ),
    "P695Evaluation": (
        lambda size: procedures.p695_evaluation(
            made("IDA", size),
            procedures.pushover(oscillator(size)),
            design_base_shear=500.0,
            period=0.8,
        ),
        lambda r: f"{r.acmr:.3g}",
    ),
    "Design": (
        lambda _: procedures.design(EXAMPLES / "briefs/steel-office.toml"),
        lambda r: "500 kN",
    ),
    "DisplacementDesign": (wall_design, lambda r: f"{r.base_shear / 1e3:.0f} kN"),
    "DriftCheck": (
        lambda size: procedures.DriftCheck(0.02, 0.025, (made("RunSummary", size),)),
        lambda r: "2.50%",
    ),
    "Loops": (loops, lambda r: f"{r.cycles[-1].damping:.1%}"),
    "Cycle": (lambda size: loops(size).cycles[0], lambda r: f"{r.damping:.1%}"),
    "MomentCurvature": (
        lambda size: procedures.moment_curvature(
            example("rc-3-story"), next(iter(example("rc-3-story").sections)), axial_load=1e5 * size
        ),
        lambda r: "100 kN",
    ),
    "Estimate": (lambda _: procedures.Estimate("a method", 0.25), lambda r: "250 mm"),
    "Reduction": (
        lambda _: procedures.strength_reduction("newmark-hall", 4, 2.0),
        lambda r: "R: 4.00",
    ),
    "FatigueStrength": (
        lambda _: procedures.fatigue_strength(sa_g=0.8, period=1.0, capacity=6),
        lambda r: f"{r.strength_g:.3f} g",
    ),
    "PFI": (
        lambda _: procedures.pfi(example("plate-wall")),
        lambda r: f"{r.plate_strength / 1e3:.0f} kN",
    ),
    "RockingBackbone": (
        lambda _: procedures.rocking_backbone(example("rocking-3-story")),
        lambda r: f"{r.uplift_moment / 1e3:.0f} kN·m",
    ),
    "RockingEnergy": (
        lambda _: procedures.rocking_energy(example("rocking-3-story"), relation="lai-biggs"),
        lambda r: f"{r.rotation:#.3g} rad",
    ),
    "RockingEstimate": (
        lambda _: procedures.rocking_oscillator(example("rocking-3-story")),
        lambda r: f"{r.rotation:#.3g} rad",
    ),
    "RockingComparison": (
        lambda _: procedures.compare_rocking(example("rocking-3-story"), suite(1).first(1)),
        lambda r: f"{r.rotation:#.3g} rad",
    ),
    "Study": (
        lambda _: procedures.Study(
            title="A",
            source="B",
            verdict=["It holds."] * 3,
            comparisons=(),
            findings=(),
            assumptions=(),
            tables={},
            blocks=(),
        ),
        lambda r: "It holds.",
    ),
}


@cache
def made(kind, size):
    return SAMPLES[kind][0](size)


@pytest.mark.parametrize("kind", RESULTS)
def test_every_result_shows_its_main_numbers_as_text_and_in_a_notebook(kind):
    result = made(kind, 1)
    assert type(result) is PUBLIC[kind] and type(result).__repr__ is Shown.__repr__
    table = html.unescape(re.sub("<.*?>", "", result._repr_html_().replace("</th><td", ": <td")))
    figure = SAMPLES[kind][1](result)
    assert figure in repr(result) and figure.lower() in table.lower()
    assert len(repr(result)) < 1500 and not re.search(r"array\(|\bnan\b|\d{8}", repr(result))


def test_whatever_a_public_function_returns_is_a_public_type():
    returned = [
        inspect.signature(f).return_annotation for f in PUBLIC.values() if inspect.isfunction(f)
    ]
    names = {name for kind in returned for name in re.findall(r"\b[A-Z]\w+", str(kind))}
    assert names - {*PUBLIC} <= {"Any", "DataFrame", "Literal", "NDArray", "Path"}


def test_a_model_with_no_mass_says_that_it_has_no_periods():
    model = osmodels.load(
        EXAMPLES.parent / "tests/osmodels/systems/custom/cases/pushover-without-mass/model.toml"
    )
    modes = procedures.pushover(model, "uniform", drift=0.001).modes
    assert "no mass" in repr(modes) and "no mass" in modes._repr_html_()


def test_a_pushover_shows_its_strength_and_keeps_a_name_as_text():
    push = procedures.pushover(portal(name="<b>\x1b[2J"))
    strength = f"{portal_strength() / 1e3:.0f} kN"
    assert f"largest base shear: {strength}" in repr(push) and "\x1b" not in repr(push)
    assert strength in push._repr_html_() and "&lt;b&gt;" in push._repr_html_()


def test_a_time_history_shows_its_peaks_only_if_it_has_any():
    run = procedures.time_history(portal(), pulse(30.0))
    for shown in (run, summarize(run)):
        assert f"{run.peak_story_drift[0]:.2%}" in repr(shown)
    assert f"{procedures.park_ang(run).overall:.3f}" in repr(procedures.park_ang(run))
    assert "balance error" in repr(run.energy) and f"{run.modes.periods[0]:.3f}" in repr(run.modes)
    lost = replace(run, status="not-converged", reason="it stuck")
    assert "not-converged, as it stuck" in repr(lost) and "drift" not in repr(lost)


@pytest.mark.parametrize("kind", [name for name in RESULTS if hasattr(PUBLIC[name], "plot")])
def test_every_plot_takes_a_label_and_a_color_of_its_own_and_keeps_all_in_view(kind):
    ax = Canvas().subplots()
    for size, label in ((3, "first"), (1, "second")):
        assert made(kind, size).plot(ax, label=label) is ax
    if kind == "ParkAng":  # a drawing, whose colors are its scale
        assert ax.get_title() == "second"
        return
    entries = [text.get_text() for text in ax.get_legend().get_texts()]
    colors = []
    for label in ("first", "second"):
        assert any(entry.startswith(label) for entry in entries)
        colors.append({to_hex(c.get_color()) for c in ax.lines if c.get_label().startswith(label)})
    assert [len(each) for each in colors] == [1, 1] and colors[0] != colors[1]
    reach = np.nanmax(np.vstack([line.get_xydata() for line in ax.lines]), axis=0)
    assert ax.get_xlim()[1] >= reach[0] and ax.get_ylim()[1] >= reach[1]
    assert len(ax.child_axes) <= 1
