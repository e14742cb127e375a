"""The guard against vacuous passes can itself fail."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from proofs.witnesses import needs, saw


def test_a_property_whose_hypothesis_is_rare_fails():
    @needs(zero=0.25)
    @given(st.integers(0, 9))
    def rarely_applies(number):
        saw(zero=number == 0)

    with pytest.raises(AssertionError, match="vacuous: zero in 1 of 10"):
        rarely_applies()


def test_a_property_that_counts_nothing_fails():
    with pytest.raises(AssertionError, match="vacuous: zero in 0 of 0"):
        needs(zero=0.25)(lambda: None)()
