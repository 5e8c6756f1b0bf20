"""Drive one hinge through a history of rotations."""

import numpy as np
from frames import rc_frame

from osmodels.assembly import Assembly
from osmodels.components.hysteresis import add_hinge_material
from osmodels.engine import ops
from osmodels.systems.moment_frame.rc.hinges import Choices, rc_hinges
from osmodels.systems.moment_frame.rc.sections import EndSection
from osmodels.systems.moment_frame.rc.shear import Role

SCALE = 1.7  # not 1, so that a quantity left unscaled shows


def rc_hinge(section, concrete, rebar, length, *, rule="imk", kind="column", load=0.0, **choices):
    ends = (EndSection.of(section, concrete, rebar),) * 2
    role = Role(kind=kind, length=length, load=load)
    return rc_hinges(ends, role, Choices(hysteresis=rule, **choices))[0]


def example_hinge(rule, kind="beam", **choices):
    frame = rc_frame()
    name, length, load = ("B40", 4.0, 0.0) if kind == "beam" else ("C40", 3.2, 800e3)
    return rc_hinge(
        frame.sections[name], frame.concrete, frame.rebar, length,
        rule=rule, kind=kind, load=load, **choices,
    )  # fmt: skip


def drive(hinge, turns, steps=100):
    """Rotation and moment, with `steps` steps from each turning point to the next."""
    ops.wipe()
    ops.testUniaxialMaterial(add_hinge_material(Assembly(False), hinge, SCALE).tag)
    legs = [np.linspace(a, b, steps + 1)[1:] for a, b in zip([0, *turns], turns, strict=False)]
    rotation, moment = np.concatenate([[0], *legs]), [0.0]
    for value in rotation[1:]:
        ops.setStrain(SCALE * value)
        moment.append(ops.getStress())
    return rotation, np.array(moment)


def work(rotation, moment):
    return np.cumsum(np.append(0, np.diff(rotation) * (moment[1:] + moment[:-1]) / 2))
