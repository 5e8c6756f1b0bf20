import numpy as np
import pytest
from hinge_rig import drive
from pytest import approx
from steel_frames import archetype

import procedures
from osmodels.components.imk import energy_over_moment, imk_arguments, whole_curve
from osmodels.engine import ops

pytestmark = pytest.mark.filterwarnings("ignore::records.OutOfRangeWarning")

TURNS = [0.02, -0.02] * 5


def beam_hinge(**keys):
    parts = procedures.modal(archetype(4).replace(**keys)).structure.components
    return next(part.law for part in parts if part.kind == "beam")


def last_unloading(hinge):
    rotation, moment = drive(hinge, [*TURNS, -0.019])
    return (moment[-1] - moment[-50]) / (rotation[-1] - rotation[-50]) / hinge.stiffness


def test_the_spring_choice_unloads_as_a_stiff_spring_beside_an_elastic_member():
    hinge = beam_hinge(unloading_loss="spring")
    curves, stiffness = [whole_curve(hinge.positive)] * 2, hinge.stiffness
    law = *imk_arguments(11 * stiffness, curves, 1.0), *[energy_over_moment(hinge, 1.0)] * 3
    ops.wipe()
    ops.uniaxialMaterial("IMKBilin", 1, *law, *[1.0] * 5)
    ops.testUniaxialMaterial(1)
    reach = 1 - hinge.positive.yield_force / (1.1 * stiffness) / TURNS[0]
    for start, end in zip([0, *TURNS], [*TURNS, -0.0199], strict=True):
        for rotation in np.linspace(start, end, 100):
            ops.setStrain(reach * rotation)
    lost = 1 - 1 / (stiffness / ops.getTangent() + 10 / 11)
    assert 1 - last_unloading(hinge) == approx(lost, rel=0.2)
    assert 1 - last_unloading(beam_hinge(unloading_loss="member")) > 8 * lost > 0.05


def test_a_file_without_the_key_softens_the_whole_member():
    assert type(archetype(4)).model_fields["unloading_loss"].default == "member"
