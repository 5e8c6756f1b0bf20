"""`--version`, and the errors that point to another way."""

from importlib import metadata

import pytest
from frames import EXAMPLES

from procedures.cli.main import main

STEEL = (EXAMPLES / "steel-2-story.toml").read_text(encoding="utf-8")


def refusal(capsys, *arguments):
    assert main(list(map(str, arguments))) == 2
    return capsys.readouterr().err


def test_version(capsys):
    with pytest.raises(SystemExit) as stop:
        main(["--version"])
    assert stop.value.code == 0
    assert capsys.readouterr().out == f"osmodels {metadata.version('osmodels')}\n"


@pytest.mark.parametrize(
    ("text", "points"),
    [
        (STEEL.replace('"steel-moment-frame"', '"braced-frame"'), True),
        (STEEL + '\nbraces = "HSS6x6"', True),
        (STEEL + '\n[infills]\nthickness = "0.2 m"', True),
        (STEEL + "\n[[dampers]]\nstory = 1", True),
        ("base_isolation = true\n" + STEEL, True),
        ("dampin = 0.02\n" + STEEL, False),
    ],
)
def test_a_missing_feature_points_to_custom_models(text, points, tmp_path, capsys):
    (tmp_path / "model.toml").write_text(text, encoding="utf-8")
    assert ('system = "custom"' in refusal(capsys, "modal", tmp_path / "model.toml")) == points


def test_new_points_to_custom_models(capsys):
    assert 'system = "custom"' in refusal(capsys, "new", "braced-frame")


@pytest.mark.parametrize("command", ["assess", "pushover", "ida"])
@pytest.mark.parametrize("brief", sorted(EXAMPLES.glob("briefs/*.toml")), ids=lambda p: p.stem)
def test_a_brief_points_to_design(command, brief, tmp_path, capsys):
    assert f"osmodels design {brief}" in refusal(capsys, command, brief, "--out", tmp_path)


def test_a_model_that_lacks_one_key_is_not_taken_for_a_brief(tmp_path, capsys):
    (tmp_path / "model.toml").write_text(STEEL.replace("\nbeams =", "\n# ="), encoding="utf-8")
    assert "beams: this key is missing" in refusal(capsys, "modal", tmp_path / "model.toml")


@pytest.mark.parametrize("name", ["rc-3-story", "steel-2-story", "rocking-3-story", "plate-wall"])
def test_a_model_given_to_design_points_to_assess(name, tmp_path, capsys):
    model = EXAMPLES / f"{name}.toml"
    assert f"osmodels assess {model}" in refusal(
        capsys, "design", model, "--out", tmp_path / "new.toml"
    )
