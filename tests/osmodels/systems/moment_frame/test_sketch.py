import numpy as np
import pytest
from frames import EXAMPLES, portal, portal_stiffness, rc_frame, steel_frame
from pytest import approx
from steel_frames import archetype, sac

import osmodels
import procedures
from procedures.campaign.rehearsal import sketch_periods

pytestmark = pytest.mark.filterwarnings("ignore::records.OutOfRangeWarning")

FRAMES = {
    "centerlines": steel_frame,
    "no p-delta": lambda: steel_frame(p_delta=False),
    "rigid joints": lambda: rc_frame(joints="rigid"),
    "concrete joints": lambda: osmodels.load(EXAMPLES / "rc-3-story.toml"),
    "cuts and splices": lambda: archetype(4),
    "pinned base": lambda: archetype(2),
    "gravity framing": lambda: archetype(4, slab=True, gravity=True),
    "pinned bay": sac,
}


@pytest.mark.parametrize("name", FRAMES)
def test_a_sketch_has_the_periods_that_opensees_finds(name):
    modes = procedures.modal(FRAMES[name]())
    periods = sketch_periods(modes.model._sketch(), modes.structure.masses)
    assert periods == approx(modes.periods, rel=3e-3)


def test_a_portals_sketch_has_the_stiffness_of_the_hand_formula():
    assert portal()._sketch().stiffness[0, 0] == approx(portal_stiffness(), rel=1e-3)


def test_a_loaded_beam_hogs_as_moment_distribution_says():
    column, beam = 4 * 2e-4 / 4.0, 2 * 3e-4 / 6.0
    hogging = 30e3 * 6.0**2 / 12 * column / (column + beam)
    assert portal(beam_load=30e3)._sketch().at_rest[-2:] == approx([-hogging] * 2, rel=1e-3)


def test_a_portal_with_four_hinges_is_a_mechanism():
    sketch, hinges = portal()._sketch(), [0, 2, 4, 5]
    coupling, restraint = sketch.coupling[hinges], sketch.restraint[np.ix_(hinges, hinges)]
    left = sketch.stiffness - coupling.T @ np.linalg.solve(restraint, coupling)
    assert abs(left[0, 0]) < 1e-9 * sketch.stiffness[0, 0]
