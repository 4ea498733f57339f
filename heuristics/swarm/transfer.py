"""Transfer functions: from a velocity to the probability that a bit is 1."""

from ucverify.heuristics.compiling.jit import inline
from ucverify.heuristics.kernel.random_numbers import Single

_LEAST_VELOCITY = Single(1e-12)
_TANH_REACHES_ONE = Single(4.97)  # in our approximation


@inline
def limited(v: Single, v_max: Single) -> Single:
    """The velocity within [-v_max, v_max]. One that has died away is 0, because subnormal numbers are slow."""
    return min(max(v, -v_max), v_max) if abs(v) > _LEAST_VELOCITY else Single(0)


@inline
def logistic(v: Single) -> Single:
    """1 / (1 + exp(-v))."""
    return Single(0.5) + Single(0.5) * _tanh(Single(0.5) * v)


@inline
def v_shaped(v: Single) -> Single:
    """Equation 10 of the BCSO paper: 2 |1 / (1 + exp(-v)) - 0.5|, which is |tanh(v / 2)|."""
    return abs(_tanh(Single(0.5) * v))


@inline
def _tanh(x: Single) -> Single:
    """Lambert's continued fraction, which vectorises: within 1e-6 up to |x| = 2.5, and 1e-4 everywhere."""
    x = min(max(x, -_TANH_REACHES_ONE), _TANH_REACHES_ONE)
    s = x * x
    numerator = Single(135135) + s * (Single(17325) + s * (Single(378) + s))
    denominator = Single(135135) + s * (Single(62370) + s * (Single(3150) + s * Single(28)))
    return x * numerator / denominator
