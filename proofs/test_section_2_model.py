"""Section II: the update rule is min-sum on the Tanner graph, and the paper's matrices describe it."""

from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from proofs.setting import DECODERS, GENERAL_SETS, K23, PAPER_SETS, times
from proofs.witnesses import needs, saw
from verifier.model import Dynamics, paper_order, repetition_matrix, routing_matrix
from verifier.strategies import llrs, states


@given(PAPER_SETS, st.data())
def test_the_update_is_the_matrix_equation(absorbing_set, data):
    """With column weight 3, one parallel iteration is x ← sat(A(x − 1) + 2 + Rλ)."""
    state, llr = data.draw(states(absorbing_set)), data.draw(llrs(absorbing_set, -2, 2))
    gaps = times(routing_matrix(absorbing_set), [value - 1 for value in state])
    channel = times(repetition_matrix(absorbing_set), llr)
    expected = tuple(max(-1, min(1, gap + 2 + own)) for gap, own in zip(gaps, channel, strict=True))
    assert Dynamics.of(absorbing_set, llr).step(state) == expected


@needs(parallel_edges=0.05, offset=0.1)
@given(GENERAL_SETS, DECODERS, st.data())
def test_the_update_is_min_sum_when_the_rest_of_the_graph_has_converged(absorbing_set, decoder, data):
    """A textbook min-sum iteration, with every other input of a check large and positive, gives the model's update."""
    state, llr = data.draw(states(absorbing_set)), data.draw(llrs(absorbing_set, -2, 2))
    to_node = {}
    for check, (u, v) in enumerate(absorbing_set.edges):
        to_node[check, v], to_node[check, u] = state[2 * check], state[2 * check + 1]
    beliefs = []
    for node, degree in enumerate(absorbing_set.degrees):
        inside = [value for (_, target), value in to_node.items() if target == node]
        beliefs.append(llr[node] + sum(inside) + degree - len(inside))

    def from_check(*inputs):
        sign = (-1) ** sum(value < 0 for value in inputs)
        return sign * min(1, max(0, decoder.scale * min(map(abs, inputs)) - decoder.offset))

    converged = Fraction(1000)
    expected = [
        from_check(beliefs[node] - to_node[check, node], converged)
        for check, edge in enumerate(absorbing_set.edges)
        for node in edge
    ]
    dynamics = Dynamics.of(absorbing_set, llr, decoder)
    assert list(dynamics.step(state)) == expected
    assert list(dynamics.beliefs(state)) == beliefs
    saw(parallel_edges=len(set(absorbing_set.edges)) < len(absorbing_set.edges), offset=decoder.offset)


def test_k23_has_the_printed_matrices():
    """The first row of A and all of R are printed for the (5,3) set, whose figure is lost."""
    order = paper_order(K23)
    order[8], order[9] = order[9], order[8]  # The paper lists node 3's messages in the other order.
    assert routing_matrix(K23, order)[0] == [0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 0]
    assert [row.index(1) for row in repetition_matrix(K23, order)] == [0, 0, 0, 1, 1, 2, 2, 2, 3, 3, 4, 4]
