"""Textbook distribution functions in mpmath, and their derivatives, to check the copulas against."""

import math
from itertools import product

import mpmath as mp

_STEP_DIGITS = 25


def clayton(theta):
    return lambda *u: (sum(x ** -mp.mpf(theta) for x in u) - len(u) + 1) ** (-1 / mp.mpf(theta))


def gumbel(theta):
    return lambda *u: mp.exp(-(sum((-mp.log(x)) ** mp.mpf(theta) for x in u) ** (1 / mp.mpf(theta))))


def frank(theta):
    return lambda *u: (
        -mp.log1p(mp.fprod(mp.expm1(-theta * x) for x in u) / mp.expm1(-theta) ** (len(u) - 1)) / theta
    )


def amh(theta):
    return lambda *u: (1 - mp.mpf(theta)) / (mp.fprod((1 - theta * (1 - x)) / x for x in u) - theta)


def plackett(theta):
    def distribution(u, v):
        eta = mp.mpf(theta) - 1
        total = 1 + eta * (u + v)
        return (total - mp.sqrt(total**2 - 4 * eta * theta * u * v)) / (2 * eta)

    return distribution


def joe_clayton(lower, upper):
    def distribution(u, v):
        kappa, gamma = 1 / mp.log(2 - mp.mpf(upper), 2), -1 / mp.log(lower, 2)
        # With a = 1 − (1 − u)^κ, this is a^−γ + b^−γ − 2; written plainly it needs thousands of digits.
        excess = sum(mp.expm1(-gamma * mp.log1p(-((1 - x) ** kappa))) for x in (u, v))
        return 1 - (-mp.expm1(-mp.log1p(excess) / gamma)) ** (1 / kappa)

    return distribution


def survival(distribution):
    def mirrored(*u):
        corners = product((False, True), repeat=len(u))
        points = [
            [1 - x if inside else mp.mpf(1) for x, inside in zip(u, each, strict=True)] + [sum(each)]
            for each in corners
        ]
        return sum((-1) ** count * distribution(*point) for *point, count in points if 0 not in point)

    return mirrored


def mixture(weight, first, second):
    return lambda *u: weight * first(*u) + (1 - mp.mpf(weight)) * second(*u)


def sjc(lower, upper):
    return mixture(0.5, joe_clayton(lower, upper), survival(joe_clayton(upper, lower)))


def nested(family, node):
    """A node is a series' number, or a theta followed by its members."""
    if isinstance(node, int):
        return lambda *u: u[node]
    return lambda *u: family(node[0])(*(nested(family, member)(*u) for member in node[1:]))


def log_partial(distribution, scores, differentiated, expected=0.0):
    """The log of the derivative in the first few arguments. `expected` only sets the working precision."""
    lost = max(-expected, 0) + sum(score**2 / 2 for score in scores if math.isfinite(score))
    with mp.workdps(200 + (_STEP_DIGITS + 15) * differentiated + int(lost)):
        with mp.workdps(60):
            u = [mp.ncdf(score) for score in scores]
            steps = [min(x, 1 - x) / 10**_STEP_DIGITS for x in u[:differentiated]]
        total = 0
        for signs in product((1, -1), repeat=differentiated):
            moved = [x + sign * step for x, sign, step in zip(u, signs, steps, strict=False)]
            total += math.prod(signs) * distribution(*moved, *u[differentiated:])
        return float(mp.log(total / mp.fprod(2 * step for step in steps)))
