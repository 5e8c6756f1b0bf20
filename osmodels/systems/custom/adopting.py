"""From what a script sent to the model that is analyzed, with a statement of every change."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from osmodels.engine import Command, version
from osmodels.errors import ModelError
from osmodels.structure import Damping, Dynamics, Solving
from osmodels.systems.custom import commands as sent
from osmodels.systems.custom.gravity import gravity_caveats, gravity_note
from osmodels.systems.custom.layout import Layout
from osmodels.systems.custom.listener import Capture
from osmodels.systems.custom.masses import with_nodal_masses
from osmodels.systems.custom.self_check import Comparison, compare, final_periods
from osmodels.systems.custom.survey import ChainedConstraints, Shares, Survey, take_survey

# A tiny cycle leaves these as they were. It shifts the curve of Steel02, for one.
_FORGETFUL = ("Elastic", "ElasticPP", "ElasticMultiLinear", "ENT", "Hysteretic", "Steel01")
_COMBINING = ("MinMax", "Parallel", "Series")
_STIFFNESS_AS_MASS = ("beamColumnJoint",)  # which gives false periods of 2π seconds
_VISCOUS = ("Viscous", "Damper", "Maxwell")


@dataclass(frozen=True)
class Adopted:
    """A script's model as it is kept, still in the script's units."""

    capture: Capture
    commands: list[Command]
    survey: Survey
    moved: Shares  # the elements' mass that now lies at the nodes
    penalty: float  # the stiffness of the springs that replace its ties, if any do
    comparisons: tuple[Comparison, ...]

    @property
    def handler(self) -> str:
        return sent.constraint_handler(self.commands)

    def commands_for(self, damping: Damping, roof: int) -> list[Command]:
        """The model, with what its damping and its pushovers need from the start.

        An MVLEM, for one, takes its "last converged" stiffness only once, when it is first damped.
        """
        commands, sent_commands = list(self.commands), self.capture.commands
        damped = (tag for region in damping.regions if region.factors[3] for tag in region.elements)
        if frozen := [tag for tag in damped if not self.survey.elements[tag].understood]:
            first = next(n for n, (name, _) in enumerate(sent_commands) if name in sent.DAMPING)
            done = sum(name == "analyze" for name, _ in sent_commands[:first])
            analyses = [n for n, (name, _) in enumerate(commands) if name == "analyze"]
            region = sent.OWN_TAG, "-eleOnly", *frozen, "-rayleigh", 0.0, 0.0, 0.0, 1.0
            commands.insert([*analyses, len(commands)][done], ("region", region))
        return commands + self._handle(roof)

    def _handle(self, roof: int) -> list[Command]:
        """A free node that sways with a roof node that follows a joint, to push the roof by.

        Under Transformation, DisplacementControl takes the wrong freedom of such a node.
        """
        if self.handler == "Plain" or roof not in self.survey.leaders:
            return []
        tag = sent.OWN_TAG - 1
        return [
            ("model", ("basic", "-ndm", 2, "-ndf", 3)),
            ("node", (tag, *self.survey.nodes[roof])),
            ("fix", (tag, 0, 1, 1)),
            ("uniaxialMaterial", ("Elastic", tag, 1.0)),
            ("element", ("zeroLength", tag, roof, tag, "-mat", tag, "-dir", 1)),
        ]

    def solving(self, layout: Layout) -> Solving:
        survey, roof = self.survey, layout.floor_nodes[-1]
        handles = {roof: sent.OWN_TAG - 1} if self._handle(roof) else {}
        together = [[node for node in g if node not in survey.hidden] for g in survey.together]
        highest = [(group, max(group, key=lambda n: layout.points[n][1])) for group in together]
        silent = {tag for tag, element in survey.elements.items() if element.silent}
        inner = {survey.elements[tag].name for tag in silent}
        hidden = f"{_listed(inner)} elements do not report their end forces" if inner else ""
        if survey.hidden and not hidden:
            hidden = "some elements have inner nodes, whose forces they do not report"
        return Solving(
            constraints=(self.handler,),
            extensible=False,
            settled=sent.ends_settled(self.commands),
            nudge=self._nudge(),
            tied={node: top for group, top in highest for node in group},
            hidden_nodes=survey.hidden | set(handles.values()),
            hidden_elements=frozenset(handles.values()),
            silent_elements=frozenset(silent),
            hidden_forces=hidden,
            handles=handles,
        )

    def _nudge(self) -> Literal["kept", "undone", "none"]:
        kinds = sent.material_kinds(self.commands)
        others = {kind for kind in kinds if "IMK" not in kind}
        if others == kinds:
            return "none"
        return "kept" if others <= {*_FORGETFUL, *_COMBINING} else "undone"

    def dynamics(self, layout: Layout, hidden_damping: str) -> Dynamics:
        elements = self.survey.elements
        carried: defaultdict[int, float] = defaultdict(float)
        for (_, node), mass in self.survey.carried.items():
            carried[node] += float(f"{mass[0] * layout.scale.force / layout.scale.length:.9g}")
        if heavy := {elements[tag].name for tag, _ in self.survey.carried}:
            hidden_damping = f"{_listed(heavy)} elements carry mass of their own"
        elif strange := {element.name for element in elements.values() if not element.understood}:
            hidden_damping = f"{_listed(strange)} elements do not report their damping forces"
        elif self._has_damped_dashpots():
            hidden_damping = "its dampers also have Rayleigh damping, which they do not report"
        false_mass = ""
        if joints := {e.name for e in elements.values() if e.name in _STIFFNESS_AS_MASS}:
            false_mass = (
                f"the model has {_listed(joints)} elements, whose stiffness OpenSees also takes "
                "for their mass (a Joint2D has no such fault)"
            )
        elif any(e.name == "SFI_MVLEM" for e in elements.values()) and version() >= "3.8":
            false_mass = (
                "the model has SFI_MVLEM elements, for which OpenSeesPy 3.8 finds false periods "
                "(3.7, on Python 3.11, has no such fault)"
            )
        return Dynamics(
            # Equal steps: the modes cannot tell when a script's gaps close or its springs soften.
            longest_step=math.inf,
            false_mass=false_mass,
            hidden_damping=hidden_damping,
            known_periods=final_periods(self.capture)
            if all(c.agrees for c in self.comparisons)
            else (),
            carried_masses=dict(carried),
            base_masses=layout.base_masses(),
        )

    def _has_damped_dashpots(self) -> bool:
        kinds = sent.material_kinds(self.commands)
        links = (e for e in self.survey.elements.values() if e.damped and "Beam" not in e.kind)
        return any(word in kind for kind in kinds for word in _VISCOUS) and any(links)

    def notes(self, layout: Layout) -> Iterator[str]:
        capture, own = self.capture, sent.own_handler(self.capture.commands)
        yield gravity_note(capture, self.survey, layout.scale.length)
        if capture.stopped:
            yield (
                f"It is stopped{capture.stopped}, where its own analysis begins. Nothing after "
                "that is in the model."
            )
        yield from capture.notes
        if self.moved:
            yield "The elements' own mass is lumped at their nodes."
        if any(self.survey.elements[tag].kind == "ElasticBeam2d" for tag, _ in self.moved):
            yield (
                "OpenSees shakes the -mass of an elasticBeamColumn twice, and here it is shaken "
                "once. The script's own time histories differ for that reason."
            )
        if self.survey.carried:
            yield (
                "Mass that comes from a density stays in the elements. Story shears in a time "
                "history include some of its inertia."
            )
        if self.penalty:
            yield f"Its equalDOF ties are springs of its own penalty stiffness, {self.penalty:g}."
        elif sent.has_chained_ties(self.commands):
            yield "Its chains of equalDOF are rewritten, so that tied nodes all follow one."
        if own and own[0] != self.handler and self.survey.leaders:
            yield f"Its constraints are enforced by the {self.handler} handler, not by {own[0]}."
        if layout.moving_base is not None:
            yield (
                f"Drift is measured from node {layout.moving_base}, whose sway is the bearing "
                "travel. Displacements are from the ground."
            )
        for comparison in self.comparisons:
            if comparison.agrees:
                yield f"Checked against the script: {comparison.text}."

    def caveats(self, refuse: bool) -> Iterator[str]:
        capture = self.capture
        yield from dict.fromkeys(capture.caveats)
        weighs = any(p.weighs and not p.lateral for p in sent.load_patterns(capture.commands))
        if capture.stopped and not weighs and self._feels_weight():
            yield (
                f"the script is stopped{capture.stopped} with no gravity loads, so it has no "
                "P-delta; if its weight comes later, move that before its own analysis"
            )
        yield from gravity_caveats(capture)
        for comparison in self.comparisons:
            if not comparison.agrees:
                text = f"the model differs from the script's: {comparison.text}"
                if refuse and not comparison.cause:
                    raise ModelError(f'{text}. To go on all the same, give self_check = "warn"')
                yield text + (f"; {comparison.cause}" if comparison.cause else "")

    def shear_caveats(self, layout: Layout, solving: Solving) -> Iterator[str]:
        levels, crossing = layout.levels[1:] - 1e-6, set()
        for element in map(self.survey.elements.__getitem__, solving.silent_elements):
            heights = [layout.points[solving.tied.get(node, node)][1] for node in element.nodes]
            if any(min(heights) < level <= max(heights) for level in levels):
                crossing.add(element.name)
        if crossing:
            yield (
                f"{_listed(crossing)} elements report no forces, so the shear of each story with "
                "them is unknown (NaN); if you need it, use another type, such as quad"
            )

    def _feels_weight(self) -> bool:
        """Whether it is of a kind whose sway depends on axial force."""
        linear = all(a[0] == "Linear" for name, a in self.commands if name == "geomTransf")
        return not linear or any(name in ("fiber", "patch") for name, _ in self.commands)


def adopt(capture: Capture) -> Adopted:
    try:
        return _adopted(capture, 0.0)
    except ChainedConstraints:
        match sent.own_handler(capture.commands):
            case "Penalty", _, stiffness:
                return _adopted(capture, float(stiffness))
        raise


def _adopted(capture: Capture, penalty: float) -> Adopted:
    def prepare(commands: Sequence[Command]) -> tuple[list[Command], Shares]:
        kept = sent.model_commands(commands)
        return with_nodal_masses(sent.with_ties_as_springs(kept, penalty) if penalty else kept)

    commands, moved = prepare(capture.commands)
    survey = take_survey(commands)
    comparisons = tuple(compare(capture, lambda some: prepare(some)[0]))
    return Adopted(capture, commands, survey, moved, penalty, comparisons)


def _listed(names: set[str]) -> str:
    return ", ".join(sorted(names))
