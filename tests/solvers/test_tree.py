import itertools
from fractions import Fraction as F

import pytest
from hypothesis import given, settings

from verifier import Decoder, threshold
from verifier.errors import InputError, Unsupported
from verifier.model import Dynamics, parse_set
from verifier.solvers import Pruning
from verifier.solvers import tree as tree_module
from verifier.solvers.brute import brute
from verifier.solvers.patterns import solve_pattern
from verifier.solvers.pruning import passes_test_2, violators_of_test_1
from verifier.solvers.tree import tree
from verifier.strategies import absorbing_sets

HIDDEN_BEHIND_TEST_2 = parse_set("0-3,0-6,1-4,1-5,1-6,2-4,2-5,2-7,3-6,4-7,5-7")


def all_messages(absorbing_set):
    return frozenset(range(absorbing_set.message_count))


@settings(max_examples=max(10, settings().max_examples // 6))
@given(absorbing_sets(a=range(2, 5), girth=4, connected=False))
def test_the_tree_equals_brute_force(absorbing_set):
    assert tree(absorbing_set).value == brute(absorbing_set).value


@pytest.mark.parametrize("switches", list(itertools.product([True, False], repeat=3)))
def test_no_pruning_test_changes_the_answer_and_one_that_is_off_prunes_nothing(switches):
    found = tree(parse_set("C^"), Pruning(*switches))
    effort = found.effort
    assert found.value == threshold(parse_set("C^")).value
    pruned = (effort.pruned_by_test_1, effort.pruned_by_test_2, effort.pruned_by_subtree_bound)
    assert not any(count for count, on in zip(pruned, switches, strict=True) if not on)
    assert any(pruned) == any(switches)


def test_without_pruning_every_pattern_is_solved_exactly_once(monkeypatch):
    solved = []
    monkeypatch.setattr(tree_module, "solve_pattern", lambda *given: solved.append(given[1]) or solve_pattern(*given))
    effort = tree(parse_set("paper-4-4"), Pruning(False, False, False)).effort
    assert effort.lps_solved == len(solved) == len(set(solved)) == 2**8 - 1


def test_the_optimum_can_lie_below_a_pattern_that_fails_test_2():
    published = tree(HIDDEN_BEHIND_TEST_2, Pruning(subtree_bound=False))
    assert published.value == F(1, 4)
    assert published.effort.pruned_by_test_2 > 0

    def dropping_subtrees(unsaturated, fixed, best):
        violators = violators_of_test_1(HIDDEN_BEHIND_TEST_2, unsaturated)
        if not unsaturated or violators & fixed or not passes_test_2(HIDDEN_BEHIND_TEST_2, unsaturated, best, F(1)):
            return best
        if violators:
            return dropping_subtrees(unsaturated - violators, fixed, best)
        best = max(best, solve_pattern(HIDDEN_BEHIND_TEST_2, unsaturated).llr)
        for message in sorted(unsaturated - fixed):
            best = dropping_subtrees(unsaturated - {message}, fixed, best)
            fixed |= {message}
        return best

    assert dropping_subtrees(all_messages(HIDDEN_BEHIND_TEST_2), frozenset(), F(-1)) < F(1, 4)


@pytest.mark.parametrize("name", ["FEhe_", "FQhV?"])
def test_the_root_program_falls_short_at_seven_nodes(name):
    absorbing_set = parse_set(name)
    assert solve_pattern(absorbing_set, all_messages(absorbing_set)).llr == F(-1, 3)
    winner = tree(absorbing_set).winner
    assert winner.llr == F(-1, 5)
    assert winner.unsaturated < all_messages(absorbing_set)
    updated = Dynamics.of(absorbing_set, winner.llr).step(winner.messages)
    assert all(after <= before for before, after in zip(winner.messages, updated, strict=True))


@pytest.mark.parametrize(
    ("name", "cap", "value", "capped"),
    [
        ("paper-4-0", 0, 0, True),
        ("paper-4-0", 1, 1, False),
        ("FEhe_", "-1/4", "-1/4", True),
        ("FEhe_", 0, "-1/5", False),
    ],
)
def test_lambda_max_bounds_the_programs_too_and_is_reported_as_at_least(name, cap, value, capped):
    result = threshold(parse_set(name), method="tree", pruning=Pruning(lambda_max=cap))
    assert (result.value, result.capped, "at least" in repr(result)) == (F(value), capped, capped)
    assert result.to_dict()["threshold"] == (None if capped else str(value))


def test_a_capped_result_has_no_certificate():
    with pytest.raises(Unsupported, match="no threshold to certify"):
        _ = threshold(parse_set("paper-4-0"), method="tree", pruning=Pruning(lambda_max=0)).certificate


def test_pruning_is_refused_where_it_would_be_ignored():
    with pytest.raises(InputError, match="belong to the method tree"):
        threshold(parse_set("paper-4-0"), pruning=Pruning(lambda_max=0))


@pytest.mark.parametrize("method", ["tree", "brute"])
@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ((parse_set("paper-4-0", 4),), "column weights"),
        ((parse_set("0-1,1-2", trapping_set=True),), "not absorbing"),
        ((parse_set("Bw"), Decoder("3/4")), "a scale"),
        ((parse_set("Bw"), Decoder(1, "1/7")), "an offset"),
        ((parse_set("Bw"), Decoder(), "decision"), "decision claim"),
        ((parse_set(",".join(f"{v}-{(v + 1) % 200}" for v in range(200))),), "stops at"),
    ],
)
def test_what_a_search_does_not_cover_is_refused_by_name(method, arguments, named):
    with pytest.raises(Unsupported, match=named):
        threshold(*arguments, method=method)
    assert method in threshold(*arguments, method="all").skipped


def test_a_search_reports_its_progress():
    reports = []
    effort = tree(parse_set("paper-7-3"), progress=lambda done, total: reports.append(done)).effort
    assert reports == list(range(1, effort.nodes + 1))
