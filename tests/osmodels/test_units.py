import pytest

from osmodels import units
from records import InputError


@pytest.mark.parametrize(
    ("text", "dimension", "si"),
    [
        ("3.2 m", units.LENGTH, 3.2),
        ("3.2m", units.LENGTH, 3.2),
        (" 15\N{NO-BREAK SPACE}ft ", units.LENGTH, 4.572),
        ("12 in", units.LENGTH, 0.3048),
        ("2800 mm2", units.AREA, 2.8e-3),
        ("2800 mm²", units.AREA, 2.8e-3),
        ("1e4 cm^4", units.INERTIA, 1e-4),
        ("5 kN/m2", units.STRESS, 5e3),
        ("2400 kgf/cm2", units.STRESS, 235.3596e6),
        ("50 ksi", units.STRESS, 344.7379e6),
        ("25 Mpa", units.STRESS, 25e6),
        ("25 N/mm2", units.STRESS, 25e6),
        ("2 tonf", units.FORCE, 19613.3),
        ("2 KN", units.FORCE, 2e3),
        ("2 kips", units.FORCE, 8896.443),
        ("1 kip/ft", units.LINE_LOAD, 14593.90),
        ("3 kN.m", units.MOMENT, 3e3),
        ("300 t", units.MASS, 3e5),
    ],
)
def test_spellings_that_engineers_type(text, dimension, si):
    assert units.to_si(text, dimension) == pytest.approx(si, rel=1e-6)


@pytest.mark.parametrize(
    ("text", "dimension", "complaint"),
    [
        ("3.2", units.LENGTH, 'did you mean "3.2 m"'),
        ("3,2 m", units.LENGTH, "decimal point"),
        ("1,200 kN", units.FORCE, "no commas"),
        ("12 ft 6 in", units.LENGTH, "one number"),
        ("20 ton", units.FORCE, "ambiguous"),
        ("50 mt", units.MASS, "ambiguous"),
        ("3 kN", units.LENGTH, "not a unit of length"),
        ("2000 kg/m", units.LINE_LOAD, "not a unit of force per length"),
        ("3 metrs", units.LENGTH, "not a known unit"),
        ("1e999 m", units.LENGTH, "finite"),
        (True, units.LENGTH, "expected a length"),
    ],
)
def test_what_cannot_be_read_is_refused(text, dimension, complaint):
    with pytest.raises(InputError, match=complaint):
        units.to_si(text, dimension)


def test_constants_agree_with_pint():
    for name, dimension in [("kip", units.FORCE), ("ksi", units.STRESS), ("tonf", units.FORCE)]:
        assert getattr(units, name) == pytest.approx(units.to_si(f"1 {name}", dimension))


@pytest.mark.parametrize("si", units._USUAL)
def test_the_usual_units_have_the_factors_that_pint_gives(si):
    for unit, factor in units._USUAL[si].items():
        assert factor == pytest.approx(units._factor(unit, units.Dimension("", si, "")), rel=1e-15)
