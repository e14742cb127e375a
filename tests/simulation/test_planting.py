import numpy as np
import pytest
from scipy import sparse

from verifier.errors import InputError, LimitExceeded
from verifier.model import AbsorbingSet, parse_set
from verifier.simulation import plant

K23 = parse_set("paper-5-3")


@pytest.mark.parametrize(
    ("graph", "settings", "rows", "weight"),
    [
        (K23, {}, 6000, 3),
        (parse_set("paper-7-3"), {"length": 1001}, 200, 3),
        (K23, {"length": 700, "rate": "1/2", "column_weight": 5}, 350, 5),
        (parse_set("C~", 4), {"length": 500, "rate": "0.6"}, 200, 4),
        (AbsorbingSet.from_edges([(0, 1), (0, 1), (0, 2), (1, 2)], [4, 3, 2]), {"length": 300, "rate": "1/2"}, 150, 4),
        *((K23, {"length": 80, "rate": "1/2", "seed": seed}, 40, 3) for seed in range(10)),
    ],
)
def test_the_code_is_regular_holds_the_set_and_has_no_other_4_cycle(graph, settings, rows, weight):
    code = plant(graph, **settings)
    assert (code.columns, code.rows) == (settings.get("length", 30_000), rows)
    assert code.cut(range(graph.a)) == graph
    assert set(code.column_weights[graph.a :]) == {weight}
    assert np.ptp(code.row_weights) <= 1
    matrix = sparse.csr_array((np.ones(code.ones, int), code.row_nodes, code.row_starts))
    assert sparse.triu(matrix.T @ matrix, 1).tocsc()[:, graph.a :].max() == 1
    of_set = matrix[:, : graph.a].sum(axis=1) > 0
    assert matrix[of_set][:, graph.a :].sum(axis=0).max() == 1


def test_the_seed_fixes_the_code():
    assert plant(K23, 1000, seed=1) == plant(K23, 1000, seed=1) != plant(K23, 1000, seed=2)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"length": 5}, "length: expected a whole number of at least 6"),
        ({"length": 30}, "found no code"),
        ({"length": 170}, "found no code"),
        ({"column_weight": 7, "length": 1000}, "found no code"),
        ({"rate": 1}, "rate: expected"),
        ({"rate": 0}, "rate: expected"),
        ({"rate": "1/10", "column_weight": 1}, "higher rate"),
        ({"seed": -1}, "seed"),
    ],
)
def test_a_code_that_cannot_be_built_is_refused(settings, message):
    with pytest.raises(InputError, match=message):
        plant(K23, **settings)


@pytest.mark.parametrize(
    "settings", [{"length": 10**12}, {"length": 10**7}, {"column_weight": 10**9}, {"column_weight": 1000}]
)
def test_a_huge_code_is_refused_before_it_is_built(settings):
    with pytest.raises(LimitExceeded):
        plant(K23, **settings)
