"""The algebra behind the theorems, with symbols: each step below holds for every set and every value at once.

A hypothesis such as x >= −1 is written as x = −1 + s, with a symbol s >= 0. An inequality is then proved by expanding
it into a polynomial with no negative coefficient. What joins the steps, such as an induction, is in the docstrings.
"""

import itertools
from fractions import Fraction

import pytest
import sympy
from sympy import Rational, symbols

from verifier.model import Decoder, Dynamics, parse_set, repetition_matrix, routing_matrix
from verifier.symbolic import ALPHA, as_expression, as_number, explain

alpha, delta = symbols("alpha delta", positive=True)
beta, e, r, s, t = symbols("beta e r s t", nonnegative=True)
k, llr, u, inputs = symbols("k lambda u inputs", real=True)


def drive(inputs, unsatisfied, llr, scale=1):
    """u for a message whose inputs add up to `inputs`. With k inputs, its node has weight k + 1 + `unsatisfied`."""
    return scale * (inputs + unsatisfied + llr)


def never_negative(expression):
    """Whether it expands to a sum of products of symbols that are not negative."""
    return all(term.is_nonnegative for term in sympy.Add.make_args(sympy.expand(expression)))


def identical(left, right):
    return sympy.cancel(left - right) == 0


def test_the_method_accepts_no_false_statement():
    assert not any(never_negative(false) for false in (s - t, llr, s * llr, (s - 1) * (s + 1), -delta))
    assert not identical(drive(inputs, e, llr, alpha), drive(inputs, e, llr))


def test_equation_2_is_the_drive_at_column_weight_3():
    """A row of A(x − 1) + 2 + Rλ with k ones is the sum of k inputs, the 2 − k unsatisfied checks and λ."""
    assert identical((inputs - k) + 2 + llr, drive(inputs, 2 - k, llr))


def test_the_symbolic_drive_is_the_one_that_the_library_computes():
    absorbing_set = parse_set("paper-7-3")
    x, llrs = sympy.Matrix(symbols("x:18")), sympy.Matrix(symbols("l:7"))
    per_message = sympy.Matrix(repetition_matrix(absorbing_set)) * llrs
    paper = sympy.Matrix(routing_matrix(absorbing_set)) * (x - sympy.ones(18, 1)) + 2 * sympy.ones(18, 1) + per_message
    dynamics = Dynamics(absorbing_set, Decoder("3/4"), tuple(per_message), None)
    for j, source in enumerate(absorbing_set.sources):
        total = sum(x[i] for i in absorbing_set.inputs[j])
        ours = drive(total, absorbing_set.unsatisfied_checks[source], llrs[source], Rational(3, 4))
        assert identical(ours, dynamics.drive(list(x), j))
        assert identical(ours, Rational(3, 4) * paper[j])


def test_the_response_to_a_drive_never_falls():
    """Its five pieces meet at corners that are in order, and none slopes down, for every offset."""
    pieces = [sympy.S(-1), u + beta, sympy.S(0), u - beta, sympy.S(1)]
    corners = [-1 - beta, -beta, beta, 1 + beta]
    assert all(never_negative(right - left) for left, right in itertools.pairwise(corners))
    assert all(identical(pieces[i].subs(u, at), pieces[i + 1].subs(u, at)) for i, at in enumerate(corners))
    assert all(never_negative(piece.diff(u)) for piece in pieces)
    for piece, inside in zip(pieces, (-3, Fraction(-2, 3), Fraction(1, 9), Fraction(2, 3), 3), strict=True):
        assert Decoder(offset="1/5").respond(Fraction(inside)) == piece.subs({u: inside, beta: Rational(1, 5)})


def test_theorem_4_1_the_drive_rises_with_every_input_and_llr():
    """So the update is monotone. An equilibrium lies above its update at min(λ), and so above an equilibrium there."""
    assert never_negative(drive(inputs + s, e, llr + t, alpha) - drive(inputs, e, llr, alpha))


def test_theorem_3_1_all_minus_one_is_an_equilibrium_at_any_weight():
    """A node is absorbing when 2e < k + 1 + e, that is k = e + s. The drive at x = λ = −1 is then at most −1."""
    assert never_negative(-1 - drive(-(e + s), e, -1))


@pytest.mark.parametrize("count", [1, 2])
def test_theorem_3_2_above_1_the_least_message_gains_in_every_iteration(count):
    """At weight 3 a message has 1 or 2 inputs. If all are at least m and λ >= 1 + δ, its drive is at least m + δ."""
    least = -1 + t
    assert never_negative(drive(count * least + s, 2 - count, 1 + delta + r) - (least + delta))
    assert never_negative(drive(count * least, 2 - count, 1 - delta) - least) is False


def test_theorem_3_3_a_codeword_of_column_weight_d_has_threshold_d_minus_2():
    """For any d >= 2: all −1 is an equilibrium at λ = d − 2, and above that the least message keeps gaining."""
    d, least = 2 + r, -1 + t
    assert identical(drive(-(d - 1), 0, d - 2), -1)
    assert never_negative(drive((d - 1) * least + s, 0, d - 2 + delta) - (least + delta))


def test_theorem_3_3_a_maximal_set_has_threshold_minus_1():
    """Each message has one input and one unsatisfied check. At λ = −1 it repeats that input, and above it gains."""
    assert identical(drive(inputs, 1, -1), inputs)
    assert identical(drive(inputs, 1, -1 + delta), inputs + delta)


def test_theorem_5_1_the_least_values_of_a_cycle_form_a_generalized_equilibrium():
    """Let x*[j] be the least value of message j in the cycle. On any schedule, it was computed from inputs y >= x*.

    Moving their excess into that message's own LLR gives the same drive from x*, with an LLR that is no lower.
    """
    count, i = symbols("count i", integer=True, positive=True)
    least, excess = sympy.IndexedBase("least"), sympy.IndexedBase("excess")

    def total(term):
        return sympy.Sum(term, (i, 1, count))

    in_the_cycle = drive(total(least[i] + excess[i]), e, llr, alpha)
    assert sympy.expand(in_the_cycle - drive(total(least[i]), e, llr + total(excess[i]), alpha)) == 0


def test_theorem_8_3_a_message_with_only_saturated_inputs_is_driven_to_1():
    """For λ >= −1. The drive can be exactly 1, which is why the theorem fails as printed while its pruning is safe."""
    assert identical(drive(k, 2 - k, -1 + s), 1 + s)


def test_theorem_8_4_a_message_whose_one_free_input_saturates_another_is_driven_to_1():
    """Message j reads h and otherwise +1. A saturated message reads h and some value 1 − s, so its drive is 1 + t."""
    h = symbols("h", real=True)
    (forced,) = sympy.solve(drive(h + 1 - s, 0, llr) - (1 + t), h)
    assert never_negative(drive(forced + 1, 0, llr) - 1)


def test_theorem_9_2_every_pattern_is_feasible_at_all_ones_and_llr_minus_1():
    """Each drive is exactly 1 there, so no pattern's LP is empty. At all −1 a saturated message is not feasible."""
    assert identical(drive(k, 2 - k, -1), 1)
    assert never_negative(-1 - drive(-(1 + s), 2 - (1 + s), -1))


def test_an_ascent_step_that_holds_at_both_ends_pushes_any_higher_equilibrium_up():
    """The slack u ± β − x is linear along the step, and strictly greater at a higher LLR with inputs no lower."""
    x_p, x_q, in_p, in_q, shift = symbols("x_p x_q in_p in_q shift", real=True)

    def slack(x, inputs, llr):
        return drive(inputs, e, llr, alpha) + shift - x

    x, between = (1 - t) * x_p + t * x_q, (1 - t) * in_p + t * in_q
    assert identical(slack(x, between, llr), (1 - t) * slack(x_p, in_p, llr) + t * slack(x_q, in_q, llr))
    assert sympy.expand(slack(x, between + s, llr + delta) - slack(x, between, llr)).is_positive


def test_the_threshold_is_continuous_in_the_scale():
    """Let |inputs + e + λ| <= B. At the scale α′, lowering λ by B·|α′ − α|/α′ leaves no drive higher than it was.

    So a bad equilibrium at (α, λ) lies above one there, and τ(α′) >= τ(α) − B·|α′ − α|/α′, in both directions.
    """
    total, bound = s - t, s + t
    for old, new in ((alpha, alpha + delta), (alpha + delta, alpha)):
        lowered = drive(total, 0, -bound * delta / new, new)
        assert never_negative(sympy.cancel(drive(total, 0, 0, old) - lowered))


def test_k23_has_two_closed_forms_that_meet_where_its_loop_gain_is_1():
    """Derived here from its two classes, without the library's elimination: a hub's message, and the others'."""
    hub, other = symbols("hub other")
    following = [hub - drive(2 * other, 0, llr, ALPHA), other - drive(hub, 1, llr, ALPHA)]
    escapes = sympy.solve([*following, hub + 1], [llr, hub, other])[llr]
    saturates = sympy.solve(drive(2, 0, llr, ALPHA) - 1, llr)[0]
    assert [escapes.subs(ALPHA, Rational(n, 8)) for n in (8, 7, 6)] == [
        Rational(-1, 3),
        Rational(-32, 77),
        Rational(-8, 15),
    ]
    (meeting,) = (root for root in sympy.solve(escapes - saturates, ALPHA) if root > 0)
    assert 2 * meeting**2 == 1
    (above,), (below,) = (explain(parse_set("paper-5-3"), Decoder(scale)).closed_forms for scale in ("1", "1/2"))
    assert identical(as_expression(above.function), escapes)
    assert identical(as_expression(below.function), saturates)
    assert as_number(above.low.scale) == as_number(below.high.scale) == meeting
