"""What the descriptions of all systems share."""

import hashlib
import json
from typing import Annotated, Self

from pydantic import Field, model_validator

from osmodels import units
from osmodels.description import Count, Description, Force, Length, Mass, Number, Ratio
from osmodels.site import Site
from osmodels.sketch import Sketch
from osmodels.structure import Structure
from records.errors import InputError


class Model(Description):
    """A structure of any system. It holds no OpenSees state.

    The arguments are the keys of a model file. A table is a dictionary. A quantity is a string with
    its unit, or a number in SI units.

    Attributes:
        system: The name of the structural system, as in a model file.
        name: The title of reports.
        damping: The viscous damping ratio.
        site: The design spectrum. Target displacements and design-level runs need it.
        drift_limit: The story drift ratio that the design allows. Only reports use it.
    """

    system: str
    name: str = ""
    damping: Ratio = 0.05
    site: Site | None = None
    drift_limit: Annotated[Number, Field(gt=0, le=0.1)] | None = None

    usual = {"damping": (0, 0.2, "")}

    def build(self) -> Structure:
        """Send the model and its gravity loads to an empty OpenSees domain.

        The procedures call this for you.

        Returns:
            The floors, components and damping that the analyses work on.
        """
        raise NotImplementedError

    def _sketch(self) -> Sketch | None:
        """A rough and quick copy, if the system has one."""
        return None

    @property
    def title(self) -> str:
        """The name, or the system if there is no name."""
        return self.name or self.system

    @property
    def content_hash(self) -> str:
        """A hash of every key that affects the response.

        The name, the site and the drift limit are left out. So are keys at their default, so
        that a key added later leaves stored hashes valid.
        """
        inert = {"name", "site", "drift_limit"}
        content = self.model_dump(mode="json", exclude=inert, exclude_defaults=True)
        text = json.dumps([self.system, content], sort_keys=True)
        return hashlib.sha256(text.encode()).hexdigest()

    def __hash__(self) -> int:
        return hash(self.content_hash)


def require_model(model: object) -> None:
    if not isinstance(model, Model):
        raise InputError(f"expected a model, not {model!r}; read a file with osmodels.load(path)")


class Story(Description):
    """A story and the floor above it."""

    repeat: Annotated[Count, Field(le=200)] = 1
    height: Length
    weight: Force | None = None
    mass: Mass | None = None

    @model_validator(mode="after")
    def _weight_or_mass(self) -> Self:
        if (self.weight is None) == (self.mass is None):
            raise ValueError('give either "weight" or "mass", and not both')
        return self

    @property
    def floor_mass(self) -> float:
        return self.mass or (self.weight or 0.0) / units.g

    @property
    def floor_weight(self) -> float:
        return self.floor_mass * units.g
