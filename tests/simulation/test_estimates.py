import numpy as np
import pytest

from verifier.simulation.estimates import SMALLEST_RATE, Tally


def tally(frames, weights, bits=1, log_factor=0):
    return Tally(frames) + Tally.of_locked(np.log(weights) + log_factor, np.broadcast_to(bits, len(weights)))


def test_tallies_add_up_to_the_textbook_formulas():
    total = tally(60, [0.1, 0.2], [5, 4]) + Tally(10, elsewhere=3, spread=2) + tally(30, [0.5], 2)
    assert (total.frames, total.locked, total.elsewhere, total.spread) == (100, 3, 3, 2)
    assert total.error_rate == pytest.approx(0.8 / 100)
    assert total.bit_error_rate(1000) == pytest.approx(2.3 / 100 / 1000)
    assert total.effective_samples == pytest.approx(0.8**2 / 0.3)


def test_no_hits_is_no_rate_at_all():
    empty = tally(100, [])
    assert (empty.error_rate, empty.bit_error_rate(10), empty.interval, empty.effective_samples) == (
        None,
        None,
        None,
        0,
    )


@pytest.mark.parametrize(("hits", "low", "high"), [(1, 0.025318, 5.571643), (10, 4.795389, 18.390356)])
def test_equal_weights_give_the_exact_poisson_interval(hits, low, high):
    assert tally(1000, [1.0] * hits).interval == pytest.approx((low / 1000, high / 1000), rel=1e-4)


def test_weights_whose_squares_underflow_are_handled_like_any_others():
    plain, tiny = tally(10, [0.1, 0.3]), tally(10, [0.1, 0.3], log_factor=np.log(1e-250))
    assert tiny.effective_samples == pytest.approx(plain.effective_samples)
    assert np.array(tiny.interval) * 1e250 == pytest.approx(plain.interval)


def test_a_rate_is_never_0_and_never_above_1():
    assert tally(10, [1.0], log_factor=-5000).error_rate == SMALLEST_RATE
    assert tally(2, [1.0, 3.0]).error_rate == tally(2, [1.0, 3.0]).interval[1] == 1
