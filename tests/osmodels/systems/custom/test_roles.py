"""Drawings of a user's model label its leaning columns, and hide what is not a member."""

import pytest
from frames import EXAMPLES, pulse

import osmodels
import procedures
from osmodels.engine import ops
from osmodels.structure import DEVICE, JOINT, LEANING_COLUMN
from procedures.analysis.gravity import stand
from procedures.report import sketch
from procedures.report.replay import replay_data

E, STORY, BAY, LEVELS = 2e8, 4.0, 6.0, (1, 2)
COLUMNS, LINKS = {31, 32}, {41, 42}


def beam(tag, first, second, inertia=4e-4, *options):
    ops.element("elasticBeamColumn", tag, first, second, 0.02, E, inertia, 1, *options)


def start():
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("PDelta", 1)
    ops.uniaxialMaterial("Elastic", 1, E)
    ops.uniaxialMaterial("Elastic", 2, 1e-6)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)


def frame(column="truss", link="truss", base=0, load=500.0):
    """One bay, and a third column line that is linked to it. Node 21 is on line 2, at floor 1."""
    start()
    for line in (1, 2, 3):
        for level in (0, *LEVELS):
            ops.node(10 * line + level, BAY * line, STORY * level)
        ops.fix(10 * line, 1, 1, 1 if line < 3 or column in ("truss", "released") else base)
    for level in LEVELS:
        left, right, outer = (10 * line + level for line in (1, 2, 3))
        beam(left, left - 1, left)
        beam(right, right - 1, right)
        beam(level, left, right)
        ops.mass(left, 50.0, 0.0, 0.0)
        ops.load(left, 0.0, -100.0, 0.0)
        ops.load(outer, 0.0, -load, 0.0)
        if column == "truss":
            ops.element("corotTruss", outer, outer - 1, outer, 1.0, 1)
        elif column == "springs":
            ops.node(100 + outer, BAY * 3, STORY * level)
            ops.equalDOF(outer, 100 + outer, 1, 2)
            ops.element("zeroLength", 100 + outer, outer, 100 + outer, "-mat", 2, "-dir", 3)
            beam(outer, outer - 1, 100 + outer, 10.0)
        else:
            own = {"released": (1.0, "-release", 3), "slender": (1e-9,), "continuous": (1e-4,)}
            beam(outer, outer - 1, outer, *own[column])
        if column in ("truss", "released"):
            ops.fix(outer, 0, 0, 1)
        if link == "truss":
            ops.element("Truss", 40 + level, right, outer, 1.0, 1)
        else:
            beam(40 + level, right, outer, 4e-4, *(() if link == "fixed" else ("-release", 3)))
        if link == "loaded":
            ops.eleLoad("-ele", 40 + level, "-type", "-beamUniform", -10.0)


def structure_of(function, floors=(11, 12), **arguments):
    keys = {"units": "kN, m", "floors": floors, "arguments": arguments}
    return stand(osmodels.CustomModel(function=function, **keys))


@pytest.mark.parametrize("link", ["truss", "released"])
@pytest.mark.parametrize("column", ["truss", "released", "springs", "slender", "continuous"])
def test_each_usual_leaning_column_is_labeled_and_its_links_are_hidden(column, link):
    structure = structure_of(frame, column=column, link=link)
    assert structure.roles == dict.fromkeys(COLUMNS, LEANING_COLUMN) | dict.fromkeys(LINKS, DEVICE)
    assert not LINKS & {line.element for line in sketch.lines(structure)}
    (label,) = sketch.labels(structure)
    assert (label.text, label.point) == (LEANING_COLUMN, (3 * BAY, STORY))


@pytest.mark.parametrize(
    ("arguments", "roles"),
    [
        ({"base": 1, "link": "released"}, {}),  # a cantilever on pinned beams
        ({"link": "fixed"}, {}),  # a column of the frame, on a pinned base
        ({"load": 0.0, "link": "released"}, {}),  # a spine
        ({"base": 1}, dict.fromkeys(LINKS, DEVICE)),  # a wall that is tied to the frame
        ({"link": "loaded"}, dict.fromkeys(COLUMNS, LEANING_COLUMN)),  # real gravity beams
    ],
)
def test_real_members_stay(arguments, roles):
    assert structure_of(frame, column="continuous", **arguments).roles == roles


def braced_bay():
    start()
    for tag, point in enumerate([(0, 0), (BAY, 0), (0, STORY), (BAY, STORY)], start=1):
        ops.node(tag, *map(float, point))
        ops.fix(tag, *[int(tag < 3)] * 2, 1)
    for tag, ends in enumerate([(1, 3), (2, 4), (3, 4), (1, 4), (2, 3)], start=1):
        ops.element("Truss", tag, *ends, 0.01, 1)
    ops.mass(3, 50.0, 0.0, 0.0)


def test_a_braced_frame_of_trusses_keeps_its_beam_and_columns():
    assert structure_of(braced_bay, floors=[3]).roles == {}


def column_with_a_panel():
    """The column is in short pieces, which close no ring. A beam leaves the panel's right face."""
    start()
    ring = [(0, -1), (1, -1), (1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1)]
    for at, (x, y) in enumerate(ring):
        ops.node(10 + at, 0.3 * x, STORY + 0.3 * y)
    for at in range(8):
        beam(10 + at, 10 + at, 10 + (at + 1) % 8, 10.0)
    for at in range(4):
        ops.node(1 + at, 0.0, float(at))
    for at, top in enumerate((2, 3, 4, 10), start=1):
        beam(at, at, top)
    ops.node(20, BAY, STORY)
    beam(20, 12, 20)
    ops.fix(1, 1, 1, 1)
    ops.mass(12, 50.0, 0.0, 0.0)


def test_a_panel_zone_is_hidden_and_its_members_cross_it():
    structure = structure_of(column_with_a_panel, floors=[12])
    assert structure.roles == dict.fromkeys(range(10, 18), JOINT)
    drawn = {line.ends for line in sketch.lines(structure)}
    assert drawn == {(1, 2), (2, 3), (3, 4), (4, 10), (12, 20), (10, 14), (12, 16)}


def test_the_replay_of_the_example_has_its_leaning_column():
    model = osmodels.load(EXAMPLES / "own_model.toml")
    data = replay_data(procedures.time_history(model, pulse(1.0), free_vibration=0), us=False)
    assert [label["text"] for label in data["labels"]] == [LEANING_COLUMN]
    assert sum(dashed for *_, dashed in data["members"]) == 2
