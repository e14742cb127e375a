import json
import subprocess
import sys
from pathlib import Path

import pytest

import verifier

TANNER = Path(__file__).parents[2] / "examples" / "tanner.qc"
NODES = [0, 56, 61, 123, 131, 132, 137]


def listed(numbers):
    return ",".join(map(str, numbers))


@pytest.mark.parametrize("method", ["sweep", "tree", "brute", "all"])
def test_every_method_prints_the_threshold_and_writes_its_proof(cli, method, tmp_path):
    run = cli("threshold", "0-1,0-1,0-2,1-2", "--method", method, "--certificate", tmp_path / "proof.json", "--json")
    assert (run.code, run.json["a"], run.json["b"], run.json["threshold"]) == (0, 3, 1, "0")
    assert verifier.check(json.loads((tmp_path / "proof.json").read_text())).threshold == 0
    assert list(run.json["searches"]) == {"sweep": [], "all": ["tree", "brute"]}.get(method, [method])


def test_a_set_is_cut_out_of_a_code_from_either_base(cli):
    zero = cli("threshold", "--code", TANNER, "--nodes", listed(NODES), "--json").json
    one = cli("threshold", "--code", TANNER, "--one-based", "--nodes", listed(v + 1 for v in NODES), "--json").json
    assert (zero["a"], zero["b"], zero["threshold"], zero["nodes"]) == (7, 3, "-1/5", NODES)
    assert one == zero | {"nodes": [v + 1 for v in NODES]}


def test_the_text_says_which_saturation_deactivates_or_that_none_does(cli):
    assert "below 1/3 of the largest message deactivates" in cli("threshold", "paper-5-3").out
    codeword = cli("threshold", "paper-4-0").out
    assert "No channel saturation deactivates" in codeword
    assert "rest of the graph has converged" in codeword


@pytest.mark.parametrize(("message_max", "active"), [(21, True), (22, False)])
def test_the_verdict_at_given_widths_is_strict(cli, message_max, active):
    arguments = ("threshold", "paper-5-3", "--channel-bits", 4, "--message-max", message_max)
    assert cli(*arguments, "--json").json["active"] is active
    assert ("stays ACTIVE" if active else "is DEACTIVATED") in cli(*arguments).out


def test_a_supremum_not_attained_and_a_differing_decision_threshold_are_shown(cli):
    scaled = cli("threshold", "paper-5-3", "--scale", "0.5").out
    assert "not attained" in scaled
    assert "Decision threshold: -6/11" in scaled
    assert "Decision" not in cli("threshold", "paper-5-3").out
    assert cli("threshold", "paper-5-3", "--scale", "1/2", "--claim", "decision", "--json").json["threshold"] == "-6/11"


def test_a_capped_search_is_never_shown_as_a_threshold(cli):
    arguments = ("threshold", "paper-4-0", "--method", "tree", "--lambda-max", 0)
    content = cli(*arguments, "--json").json
    assert (content["threshold"], content["at_least"], content["saturation_threshold"]) == (None, "0", None)
    assert "Threshold: at least 0" in cli(*arguments).out


def test_the_published_search_is_reproduced_by_a_flag(cli):
    ours, published = (
        cli("threshold", "paper-5-3", "--method", "tree", "--json", *flags).json["searches"]["tree"]
        for flags in ([], ["--no-subtree-bound"])
    )
    assert published["pruned_by_subtree_bound"] == 0 < ours["pruned_by_subtree_bound"]
    assert published["nodes"] > ours["nodes"]
    assert published["solution"]["llr"] == "-1/3"


def test_a_derivation_and_a_plot_come_on_request(cli, tmp_path):
    assert "\\frac" in cli("threshold", "paper-5-3", "--latex").out
    explained = cli("threshold", "paper-5-3", "--explain", "--plot", tmp_path / "k23.svg")
    assert explained.out.count("-1/3") > cli("threshold", "paper-5-3").out.count("-1/3")
    assert "<svg" in (tmp_path / "k23.svg").read_text()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "give either SET"),
        (["paper-5-3", "--nodes", "1,2"], "give either SET"),
        (["--code", TANNER], "give either SET"),
        (["paper-9-9"], "not a file"),
        (["0-1,1-2"], "node 0"),
        (["--code", TANNER, "--nodes", "0,155"], "155"),
        (["--code", TANNER, "--nodes", listed(NODES), "--degrees", 4], "--degrees"),
        (["paper-5-3", "--scale", "0"], "scale"),
        (["paper-7-3", "--method", "brute"], "2^18"),
        (["paper-5-3", "--method", "tree", "--offset", "1/7"], "an offset"),
        (["paper-5-3", "--message-max", 7], "--channel-max"),
        (["paper-5-3", "--certificate", "no/such/folder.json"], "cannot write"),
        (["paper-5-3", "--plot", "picture.gif"], ".png"),
    ],
)
def test_bad_input_gets_one_line_that_names_the_cause(cli, arguments, cause):
    assert cause in cli("threshold", *arguments).refusal


def test_a_threshold_needs_no_heavy_library():
    script = "import sys; from verifier.cli.main import run; run(['threshold', 'paper-5-3']); print(*sys.modules)"
    imported = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "verifier.solvers.sweep" in imported
    assert not {"sympy", "numpy", "numba", "scipy", "matplotlib", "igraph", "rich"} & set(imported)
