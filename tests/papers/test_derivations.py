"""Every script in derivations/ runs to its end, and a false step stops it."""

import runpy
from pathlib import Path

import pytest

FOLDER = Path(__file__).parents[2] / "derivations"
SCRIPTS = sorted(FOLDER.glob("[!_]*.py"))


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda script: script.stem)
def test_script_runs(script, monkeypatch, capsys):
    monkeypatch.syspath_prepend(FOLDER)
    runpy.run_path(str(script), run_name="__main__")
    assert capsys.readouterr().out


def test_each_paper_has_a_script():
    papers = {"taha", "radwan", "azouz_beghriche", "milienos_koutras", "radwan_alrawashdeh_ghanem"}
    assert papers <= {script.stem for script in SCRIPTS}


def test_a_wrong_formula_stops_a_script(monkeypatch):
    from msexact.papers import azouz_beghriche

    monkeypatch.syspath_prepend(FOLDER)
    monkeypatch.setattr(azouz_beghriche, "consecutive_unreliability", lambda k, n, p: (1 - p) ** k)
    with pytest.raises(AssertionError, match="This step fails"):
        runpy.run_path(str(FOLDER / "azouz_beghriche.py"))
