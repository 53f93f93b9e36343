"""Comparisons of many estimates with exact values, which test the errors from both sides."""
import numpy

from .reference import assert_all_agree

# Honest errors give pulls with a root mean square of 1, and errors twice too large give 0.5.
LEAST_SPREAD = 0.6


def assert_exact(pulls):
    """Needs a dozen or more pulls that are independent of each other."""
    assert_all_agree(pulls)
    spread = numpy.sqrt(numpy.mean(numpy.square(list(pulls.values()))))
    assert spread > LEAST_SPREAD, f"the errors are too large: the pulls spread by {spread:.2f}"
