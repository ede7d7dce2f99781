"""A GJR(1,1) recursion for a panel of series, with damped shocks and news that they share.

    z = shock / √h,    d = (K + 3) / (K + z²),    news = (u + (1 − u)·d)·z²,    fall = −mean(d·z)
    own = omega + (persistence + weight·(news·(1 ± asymmetry) − 1))·h,    with + after a fall
    h'  = own·(1 + shared·max(mean(d·z²) − 1 − (fall² − usual) / 2 + 2.5·asymmetry·fall, −1.2))

The means run over the panel, and `usual` is the window's mean of fall². Half of the common move's square is
taken out of the shared news, because it is one noisy draw, whereas the spread about it is many.

With u = 1 and shared = 0 this is the model of Glosten, Jagannathan and Runkle (1993), with
alpha = weight·(1 − asymmetry), gamma = 2·weight·asymmetry and beta = persistence − weight. The damped parts
are the scores of a Student density, as in Harvey and Chakravarty (2008) and in Creal, Koopman and Lucas
(2013). The damped news never exceeds K + 3, so u keeps the model awake when a peg breaks. Shared
news is always damped in full, so that one series' accident or bad price cannot alarm all its peers.

If unchanged days are `skipped`, such a day says nothing of the size of the next move: own = h, and the series
adds an average day's news to the panel's.
"""

import math

import numpy as np
from numpy.typing import NDArray

from copula_risk.arrays import FloatArray, IntArray, SingleArray
from copula_risk.numerics.compiled import kernel
from copula_risk.numerics.score_tables import SCORE_LIMIT

OMEGA, WEIGHT, ASYMMETRY, PERSISTENCE, SHARED, INVERSE_NU = range(6)
PARAMETERS = 6
DAMPING_KNEE, UNDAMPED_SHARE = 20.0, 0.05  # K and u: a move of ten deviations then counts as one of five

LEVERAGE, LEAST_SHARED_NEWS = 2.5, -1.2

# Further columns of the constants of a path.
CEILING, DEVIATION, CENTRE, SCALE, LIMIT = range(SHARED + 1, SHARED + 6)
_UNCHANGED_WITHIN = 1e-6


def news_of(squares: FloatArray, undamped: float) -> FloatArray:
    """Of squared residuals."""
    return squares * (undamped + (1 - undamped) * (DAMPING_KNEE + 3) / (DAMPING_KNEE + squares))


def filter_variances(
    shocks: FloatArray, theta: FloatArray, start: FloatArray, usual: float, undamped: float, skipped: bool
) -> tuple[FloatArray, FloatArray]:
    """The variances before each day and after the last, and the two parts of each day's shared news.

    Those are the part without a sign, and `fall`. `shocks` are days × series, and `theta` is
    parameters × series.
    """
    variances, news = np.empty((len(shocks) + 1, len(start))), np.empty((len(shocks), 2))
    variances[0] = start
    _filter(shocks, theta, usual, undamped, skipped, variances, news)
    return variances, news


@kernel
def _filter(
    shocks: FloatArray,
    theta: FloatArray,
    usual: float,
    undamped: float,
    skipped: bool,
    variances: FloatArray,
    shared_news: FloatArray,
) -> None:
    omega, weight, asymmetry = theta[OMEGA], theta[WEIGHT], theta[ASYMMETRY]
    persistence, shared, series = theta[PERSISTENCE], theta[SHARED], shocks.shape[1]
    latest = variances[0].copy()  # two rows of one array might overlap, and the loops would not vectorise
    for day in range(len(shocks)):
        surprise = fall = 0.0
        for i in range(series):
            h, tilt = latest[i], asymmetry[i]
            z = shocks[day, i] / math.sqrt(h)
            damped = z * (DAMPING_KNEE + 3) / (DAMPING_KNEE + z * z)
            news = z * (undamped * z + (1 - undamped) * damped) * (1 + (tilt if z < 0 else -tilt))
            own = omega[i] + (persistence[i] + weight[i] * (news - 1)) * h
            still = skipped & (z == 0)
            latest[i] = h if still else own
            surprise += 0.0 if still else damped * z - 1
            fall -= damped
        fall /= series
        surprise = surprise / series - (fall * fall - usual) / 2
        shared_news[day, 0], shared_news[day, 1] = surprise, fall
        for i in range(series):
            latest[i] *= 1 + shared[i] * max(surprise + LEVERAGE * asymmetry[i] * fall, LEAST_SHARED_NEWS)
        for i in range(series):
            variances[day + 1, i] = latest[i]


@kernel
def step_paths(
    rows: IntArray,
    constants: SingleArray,
    usual: float,
    undamped: float,
    skipped: bool,
    tables: SingleArray,
    draws: SingleArray,
    own: SingleArray,
    last_news: SingleArray,
    new_news: SingleArray,
    totals: SingleArray,
    capped_steps: IntArray,
    knots: NDArray[np.uint32],
    z: SingleArray,
) -> None:
    """One day on many paths, adding each shock to `totals`. `rows` place the panel in `draws` and `totals`.

    `draws` are normal scores to read from `tables`, or the innovations themselves if that is empty. The
    shared news of a day is known only after its last series, so `own` lacks it, and `last_news` supplies it.
    This day's goes to `new_news`, which is zero on entry. `knots` and `z` are scratch space.
    """
    f32, paths, last = np.float32, draws.shape[1], tables.shape[1] - 1
    one, knee, each = f32(1), f32(DAMPING_KNEE), f32(1 / len(rows))
    u, most = f32(undamped), f32(DAMPING_KNEE + 3)
    unchanged = f32(_UNCHANGED_WITHIN if skipped else -1)
    last_surprise, last_fall, surprise, fall = last_news[0], last_news[1], new_news[0], new_news[1]
    for i in range(len(rows)):
        source, variance, total = draws[rows[i]], own[i], totals[rows[i]]
        if len(tables):
            table = tables[i]
            # Two loops, because the first vectorises and the second, with its look-ups, cannot.
            for j in range(paths):
                place = source[j] * f32(last / (2 * SCORE_LIMIT)) + f32(last / 2)
                place = place if place > f32(0) else f32(0)  # also catches NaN
                place = place if place < f32(last - 1e-3) else f32(last - 1e-3)
                knot = np.int32(place)
                knots[j], z[j] = knot, place - f32(knot)
            for j in range(paths):
                low = table[knots[j]]
                z[j] = low + z[j] * (table[knots[j] + np.uint32(1)] - low)
            source = z
        omega, weight, asymmetry = constants[i, OMEGA], constants[i, WEIGHT], constants[i, ASYMMETRY]
        persistence, shared, ceiling = constants[i, PERSISTENCE], constants[i, SHARED], constants[i, CEILING]
        deviation, centre, scale = constants[i, DEVIATION], constants[i, CENTRE], constants[i, SCALE]
        limit, capped = constants[i, LIMIT], np.int32(0)
        for j in range(paths):
            common = max(last_surprise[j] + f32(LEVERAGE) * asymmetry * last_fall[j], f32(LEAST_SHARED_NEWS))
            h = variance[j] * (one + shared * common)
            capped = np.int32(capped + (h > ceiling))
            variance[j] = min(h, ceiling)
        for j in range(paths):
            total[j] += min(max(scale * math.sqrt(variance[j]) * source[j], -limit), limit)
        capped_steps[rows[i]] += capped
        for j in range(paths):
            residual = centre + deviation * source[j]
            damped = residual * most / (knee + residual * residual)
            news = residual * (u * residual + (one - u) * damped)
            tilt = asymmetry if residual < 0 else -asymmetry
            moved = omega + (persistence + weight * (news * (one + tilt) - one)) * variance[j]
            still = abs(residual) <= unchanged
            variance[j] = variance[j] if still else moved
            surprise[j] += f32(0) if still else damped * residual - one
            fall[j] -= damped
    for j in range(paths):
        fall[j] *= each
        surprise[j] = surprise[j] * each - (fall[j] * fall[j] - f32(usual)) * f32(0.5)
