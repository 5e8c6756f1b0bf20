"""The replay: its data, its size, and the page in a real browser."""

import base64
import json
import shutil
from dataclasses import replace

import numpy as np
import pytest
from frames import EXAMPLES, northridge, pulse, steel_frame

import osmodels
import procedures
from procedures.analysis.snapshots import _MOST_VALUES
from procedures.assessment.component_peaks import component_peaks
from procedures.report import html
from procedures.report.history_report import history_report
from procedures.report.performance import SCALE, State, component_states
from procedures.report.replay import replay_data, thinned

pytestmark = pytest.mark.filterwarnings("ignore::records.errors.OutOfRangeWarning")
NAME = "</script><b>&amp; $x$"


@pytest.fixture(scope="module")
def run():
    return procedures.time_history(steel_frame(name=NAME), northridge(1.5, seconds=9.0))


def unpacked(packed):
    size, text = packed
    return np.frombuffer(base64.b64decode(text), "<i2") * (size / 32767)


def test_it_ends_with_the_damage_of_the_run_and_keeps_each_loops_peaks(run):
    parts, states = replay_data(run, us=False)["parts"], component_states(component_peaks(run))
    assert [max([0, *(state for state, _ in part["states"])]) for part in parts] == list(states)
    assert states.max() >= State.LS and states.min() == State.ELASTIC
    for part, (_, history) in zip(parts, run.parts(), strict=True):
        rotation, moment, _ = map(unpacked, part["loop"])
        assert np.ptp(rotation) == pytest.approx(np.ptp(history.deformation), rel=1e-3)
        assert np.ptp(moment) == pytest.approx(np.ptp(history.force) / 1e3, rel=1e-3)


def test_a_column_that_fails_by_its_axial_force_says_why_its_loop_is_a_line():
    story = {"height": 4, "mass": 1e5, "column_loads": 3e6, "columns": "W14x82", "beams": "W24x76"}
    frame = osmodels.SteelMomentFrame(bays=[6], steel={"fy": 350e6}, stories=[story])
    base = replay_data(procedures.time_history(frame, pulse(3.0), free_vibration=1), False)[
        "parts"
    ][0]
    assert base["states"][-1][0] == State.PAST_CP and "does not yield" in base["note"]


def test_a_thinned_loop_keeps_its_area(run):
    at = int(run.dissipated_energy().argmax())
    x, y = run.component_deformation[:, at], run.component_force[:, at]
    kept = thinned(run.time, x, y, 200)
    assert len(kept) <= 200 < len(x) / 3
    works = [(f[1:] + f[:-1]) @ np.diff(d) / 2 for d, f in ((x, y), (x[kept], y[kept]))]
    assert works[1] == pytest.approx(works[0], rel=0.03)


def test_the_snapshots_are_the_floors_sway(run):
    shots = run._snapshots
    floors = [shots.nodes.index(floor.node) for floor in run.structure.floors]
    assert shots.moves[:, floors, 0] == pytest.approx(run.floor_displacement[shots.steps], abs=1e-6)
    assert {0, np.abs(run.roof_displacement).argmax(), len(run.time) - 1} <= {*shots.steps}


def test_a_twenty_story_wall_whose_loops_cannot_be_thinned_leaves_room_for_the_figures():
    wall = osmodels.load(EXAMPLES / "plate-wall.toml")
    wall = wall.replace(stories=[wall.stories[0].replace(repeat=20, mass=5e3)])
    run = procedures.time_history(wall, pulse(1.0), dt=0.05, free_vibration=0)
    nodes, parts, steps = len(run._snapshots.nodes), len(run.structure.components), 1500
    noise = np.random.default_rng(0).normal(size=(steps, parts))
    frames = _MOST_VALUES // (2 * nodes)
    long = replace(
        run, time=np.linspace(0, 300, steps), floor_displacement=noise[:, :20],
        component_force=noise[::-1] * 1e5, component_deformation=noise,
        watched=dict.fromkeys(run.watched, noise[:, 0]),
        _snapshots=replace(
            run._snapshots, steps=np.arange(frames), moves=np.ones((frames, nodes, 2))
        ),
    )  # fmt: skip
    assert parts > 900
    assert len(json.dumps(replay_data(long, us=False))) < 6.8e6


@pytest.fixture(scope="module")
def browser():
    webdriver = pytest.importorskip("selenium.webdriver")
    program, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (program and driver):
        pytest.skip("Chromium and its driver are not installed")
    options = webdriver.ChromeOptions()
    options.binary_location = program
    for flag in (
        "headless=new", "no-sandbox", "disable-gpu", "disable-dev-shm-usage",
        "disable-background-networking", "disable-component-update", "window-size=1280,1400",
        "host-resolver-rules=MAP * ~NOTFOUND",  # offline
    ):  # fmt: skip
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as chrome:
        yield chrome


@pytest.fixture
def page(browser, run, tmp_path, monkeypatch):
    """The `history` report, in which the first component has a name that looks like markup."""
    monkeypatch.setattr(html, "_render", lambda _: (b"", ""))
    first, *others = run.structure.components
    structure = replace(run.structure, components=(replace(first, name=NAME), *others))
    named = replace(run, modes=replace(run.modes, structure=structure))
    report = history_report(named, procedures.park_ang(named), us=False)
    browser.get(html.write_html(report, tmp_path / "report.html").as_uri())
    yield lambda selector: browser.find_elements("css selector", selector)
    assert browser.get_log("browser") == []


def test_the_slider_sways_the_frame_and_colors_its_hinges(browser, page, run):
    from selenium.webdriver import Keys

    def colors():
        return [page(f'[data-part="{at}"]')[0].get_attribute("fill") for at in range(count)]

    def roof():
        return page(f'[data-part="{count - 1}"]')[0].rect["x"]

    count, peak = len(run.structure.components), np.abs(run.roof_displacement).argmax()
    at_peak, sway = roof(), run.roof_displacement[peak]
    assert page(".clock")[0].text == f"{run.time[peak]:.2f} s, roof {1e3 * sway:.1f} mm."
    page(".slider")[0].send_keys(Keys.HOME)
    assert set(colors()) == {SCALE[State.ELASTIC][1]}
    lowest, highest = (page(f'[data-part="{at}"]')[0].rect["y"] for at in (0, count - 1))
    rise = np.ptp([run.structure.components[at].points[0][1] for at in (0, -1)])
    scale = (lowest - highest) / rise * replay_data(run, False)["magnification"]
    assert at_peak - roof() == pytest.approx(sway * scale, abs=3)
    page(".slider")[0].send_keys(Keys.END)
    assert colors() == [SCALE[state][1] for state in component_states(component_peaks(run))]


def test_a_click_shows_the_loop_and_names_stay_text(browser, page, run):
    loops = set()
    for at, name in ((0, NAME), (5, run.structure.components[5].name)):
        page(f'[data-part="{at}"]')[0].click()
        assert page(".components option:checked")[0].text == name
        loops.add(page(".loop .whole")[0].get_attribute("points"))
    assert len(loops) == 2 and "Moment (kN·m)" in page(".loop")[0].text
    assert page("h1")[0].text.startswith(NAME) and not page("b")


def test_play_runs_to_the_end_and_stops(browser, page, run):
    from selenium.webdriver.support.ui import Select, WebDriverWait

    Select(page(".speed")[0]).select_by_value("4")
    page(".play")[0].click()
    WebDriverWait(browser, 120).until(lambda _: page(".play")[0].text == "Play")
    assert page(".clock")[0].text.startswith(f"{run.time[-1]:.2f} s")
