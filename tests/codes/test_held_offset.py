"""Widths for an offset that keeps its steps: what is said of another width is what a run at that width finds."""

from fractions import Fraction

import pytest

from tests.codes.small_codes import TANNER, from_graph
from verifier.codes import analyze, held_offset
from verifier.model import CLAIMS, Decoder, FixedPointDecoder, parse_set, trace
from verifier.model.fixed_point import largest_magnitude
from verifier.report.analysis_plots import active_sets_by_width
from verifier.report.page import page_html

K23 = parse_set("paper-5-3").edges
# Its threshold is -1/M with one step of offset, so each width seems to need only a few bits more.
RECEDING = parse_set("1-4,0-5,4-5,0-1,2-3,3-4,0-2,3-5")
BOTH = from_graph([*K23, *((u + 5, v + 5) for u, v in RECEDING.edges)], [3] * 11)
HALF_PUNCTURED = from_graph([*K23, *((u + 5, v + 5) for u, v in K23)], [3] * 10).with_punctured(range(5))


def with_one_step(code, largest, scale=1, claim="saturation", max_a=7):
    return analyze(
        code, max_a, 3, decoder=Decoder(scale, Fraction(1, largest)), claim=claim, channel_max=7, message_max=largest
    )


@pytest.mark.parametrize("claim", CLAIMS)
@pytest.mark.parametrize(("code", "scale"), [(TANNER, 1), (BOTH, "3/4"), (HALF_PUNCTURED, 1)])
def test_each_bar_of_the_chart_is_what_a_run_at_that_width_finds(code, scale, claim):
    bars = active_sets_by_width(with_one_step(code, 20, scale, claim))
    assert 20 in bars
    assert len(set(bars.values())) > 1
    for largest, count in bars.items():
        assert count == sum(each.bit_exact.failing for each in with_one_step(code, largest, scale, claim).classes)


def test_a_class_gets_the_first_width_at_which_the_exact_dynamics_converge():
    classes = with_one_step(TANNER, 15, max_a=9).classes
    for each in classes:
        converging = (
            bits
            for bits, largest in enumerate(map(largest_magnitude, range(2, 15)), start=2)
            if trace(each.absorbing_set, Fraction(-7, largest), decoder=Decoder(1, Fraction(1, largest))).outcome
            == "converged"
        )
        assert each.fixed_offset_bits == next(converging, None)
    assert any(each.fixed_offset_bits != each.fewest_message_bits for each in classes)


def test_a_class_that_no_width_clears_leaves_a_width_for_the_others():
    analysis = with_one_step(BOTH, 31)
    assert (analysis.worst.threshold, analysis.worst.fixed_offset_bits) == (Fraction(-1, 31), None)
    bits = max(each.fixed_offset_bits for each in analysis.classes[1:])
    assert analysis.fixed_offset_clearing_bits == bits
    sentence = f"{bits} bits to recover from all but 1 set in 1 class; no width up to 14 bits does better."
    assert sentence in " ".join(analysis.conclusion)
    assert "no width up to 14 bits, at an offset of 1 step" in page_html(analysis)


def test_no_width_is_given_if_none_clears_anything():
    analysis = with_one_step(from_graph(parse_set("paper-4-0").edges, [3] * 4), 31)
    lasting = [each for each in analysis.classes if each.b == 0]
    assert [each.fixed_offset_bits for each in lasting] == [None]
    assert held_offset.best_width(lasting[0].fixed_offset_failures["saturation"], 1) is None


def test_the_best_width_need_not_be_the_widest():
    assert held_offset.best_width({2: 9, 3: 4, 4: 1, 5: 1, 6: 2}, 9) == 4


@pytest.mark.parametrize(("channel_max", "message_max", "bits"), [(7, 31, 14), (7, 2**19 - 1, 20), (2**30, 7, 32)])
def test_the_widths_tried_reach_the_decoders_own_and_stay_within_the_limit(channel_max, message_max, bits):
    assert held_offset.widest_bits(FixedPointDecoder(channel_max, message_max)) == bits
