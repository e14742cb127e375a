"""The two example candidates pass."""

import subprocess
import sys
from pathlib import Path

import pytest

from verifier.crosscheck import Program, Rule, Scope, crosscheck, crosscheck_cases
from verifier.model import CLAIMS, parse_set

EXAMPLES = Path(__file__).parents[2] / "examples"


def test_the_c_solver_agrees_to_eight_decimals(require_tool, tmp_path):
    build = [require_tool("cc"), "-O2", "-Wall", "-Wextra", "-Werror", "-o", tmp_path / "solver"]
    subprocess.run([*build, EXAMPLES / "float_solver.c"], check=True)
    solver = Program([tmp_path / "solver"], input="matrix", timeout=60)
    assert crosscheck(solver, Scope(relabellings=1, random=12, random_a=20), Rule("1e-8")).agreed
    assert crosscheck(solver, Scope(5, girth=4, random=0), Rule("1e-8")).agreed


def test_the_milp_agrees_in_the_papers_setting_and_beyond_it():
    pytest.importorskip("highspy")
    solver = Program([sys.executable, EXAMPLES / "milp_solver.py"], timeout=120)
    paper = [*Scope(4, relabellings=0, random=0).cases(), parse_set("FEhe_")]
    wide = Scope(scale="3/4", offset=[0, "1/7"], claim=CLAIMS)
    general = [*wide.cases_of(parse_set("0-1,0-1,0-2,1-2", [4, 3, 2])), *wide.cases_of(parse_set("0-1", 1))]
    assert crosscheck_cases(solver, paper + general).agreed
