"""Do exceedances come without warning, or do they cluster?"""

from functools import lru_cache

import numpy as np
from scipy import special

from copula_risk.arrays import FloatArray, IntArray
from copula_risk.backtest.statistics.null import chance_exceedances, share_as_extreme
from copula_risk.backtest.statistics.record import Record, Significance, too_few_to_cluster, undefined

QUANTILE_LAGS = 4  # Engle and Manganelli's choice
_FEWEST_REGRESSION_DAYS = 20


def christoffersen_independence(record: Record) -> Significance:
    from arch.univariate import backtest

    if record.exceedances < 2:
        return too_few_to_cluster(record.exceedances)
    # The test compares two transition rates, so each state must have been left at least once.
    if record.exceeded[:-1].all():
        return undefined("No day follows a day without an exceedance.")
    statistic = backtest.christoffersen_independence(record.pnl, record.var).stat
    return Significance(statistic, float(special.chdtrc(1, statistic)))


def conditional_coverage(kupiec: Significance, independence: Significance) -> Significance:
    if kupiec.statistic is None or independence.statistic is None:
        return independence
    statistic = kupiec.statistic + independence.statistic
    return Significance(statistic, float(special.chdtrc(2, statistic)))


def time_between_failures(record: Record) -> Significance:
    """Haas's likelihood ratio, summed over the waits for each exceedance."""
    if record.exceedances < 2:
        return too_few_to_cluster(record.exceedances)
    ratio, score = _waiting_ratios(record.exceedance_days[None], record.days, record.tail_probability)
    simulated = _chance_waiting_scores(record.days, record.tail_probability)
    return Significance(float(ratio[0]), share_as_extreme(score[0], simulated))


@lru_cache(maxsize=32)
def _chance_waiting_scores(days: int, chance: float) -> FloatArray:
    return _waiting_ratios(chance_exceedances(days, chance, at_least_one=True), days, chance)[1]


def _waiting_ratios(rows: IntArray, days: int, chance: float) -> tuple[FloatArray, FloatArray]:
    """Each row's statistic, and the same in standard deviations of its χ², so that counts compare."""
    happened = rows < days
    waits = np.where(happened, np.diff(rows, axis=1, prepend=-1), 1)
    best_fit = special.xlog1py(waits - 1, -1 / waits) - np.log(waits)
    claimed = (waits - 1) * np.log1p(-chance) + np.log(chance)
    ratios, counts = 2 * ((best_fit - claimed) * happened).sum(axis=1), happened.sum(axis=1)
    return ratios, (ratios - counts) / np.sqrt(2 * counts)


def dynamic_quantile(record: Record) -> Significance:
    """Engle and Manganelli's regression of exceedances on a constant, their own lags and the day's VaR."""
    if record.exceedances < 2:
        return too_few_to_cluster(record.exceedances)
    if record.days < _FEWEST_REGRESSION_DAYS:
        return undefined(f"It needs {_FEWEST_REGRESSION_DAYS} forecasts; there are {record.days}.")
    statistic = float(_regression_statistics(record.exceedance_days[None], record)[0])
    rows = chance_exceedances(record.days, record.tail_probability, at_least_one=True)
    return Significance(statistic, share_as_extreme(statistic, _regression_statistics(rows, record)))


def _regression_statistics(rows: IntArray, record: Record) -> FloatArray:
    """y'X(X'X)⁻¹X'y / α(1 − α) for each row of exceedance days, in time proportional to their number."""
    days, chance, lags = record.days, record.tail_probability, QUANTILE_LAGS
    used = np.zeros(days + lags + 1)  # 1 on the days that enter the regression
    used[lags:days] = 1
    var = np.zeros_like(used)
    if np.ptp(record.var[lags:]) > 0:
        scaled = record.var[lags:] / np.abs(record.var[lags:]).max()
        var[lags:days] = (scaled - scaled.mean()) / scaled.std()

    # Products of the columns: the exceedance indicator at lags 0 to `lags`, the constant, and VaR.
    constant, level = lags + 1, lags + 2
    products = np.zeros((len(rows), lags + 3, lags + 3))
    products[:, constant, constant], products[:, level, level] = used.sum(), var @ var
    for lag in range(lags + 1):
        products[:, lag, lag] = products[:, lag, constant] = used[lag:][rows].sum(axis=1)
        products[:, lag, level] = var[lag:][rows].sum(axis=1)
    for apart in range(1, min(lags + 1, rows.shape[1])):
        row, place = np.nonzero((rows[:, apart:] - rows[:, :-apart] <= lags) & (rows[:, apart:] < days))
        earlier, later = rows[row, place], rows[row, place + apart]
        for lag in range(lags):
            near = lag + later - earlier <= lags
            cells = row[near], np.array(lag), (lag + later - earlier)[near]
            np.add.at(products, cells, used[later[near] + lag])
    products += np.triu(products, 1).transpose(0, 2, 1)

    moments = products[:, 1:, 0] - chance * products[:, 1:, constant]
    # A slight ridge stands in for the pseudo-inverse where a column is empty or repeats another.
    gram = products[:, 1:, 1:] + 1e-9 * np.eye(lags + 2)
    explained: FloatArray = (moments * np.linalg.solve(gram, moments[..., None])[..., 0]).sum(axis=1)
    return explained / (chance * record.confidence)
