"""Keeps a conditional statement from passing because its hypothesis never held."""

import functools

from hypothesis import event

_examples = []


def saw(**cases):
    """Call once an example, with whether it was an instance of each named case."""
    _examples.append(cases)
    for case, holds in cases.items():
        if holds:
            event(case)


def needs(**shares):
    """Put above `@given`: the test fails unless each case came up in at least this share of the examples."""

    def decorate(test):
        @functools.wraps(test)
        def counted(*args, **kwargs):
            _examples.clear()
            test(*args, **kwargs)
            for case, share in shares.items():
                count = sum(bool(example[case]) for example in _examples)
                assert count >= max(1, share * len(_examples)), f"vacuous: {case} in {count} of {len(_examples)}"

        return counted

    return decorate
