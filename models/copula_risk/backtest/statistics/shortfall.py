"""Are the losses beyond VaR as large as ES said? The tests look for understated risk only."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from copula_risk.arrays import FloatArray, IntArray
from copula_risk.backtest.statistics import null
from copula_risk.backtest.statistics.record import Record, Significance, too_few_to_cluster, undefined
from copula_risk.measures.tail import tail_mass

SHORTFALL_LAGS = 5  # Du and Escanciano's choice
_FEWEST_RESIDUALS = 5  # fewer cannot be resampled to any purpose
_SMALLEST_ES = 1e-12  # as a share of the largest P&L; dividing by less says nothing, and may overflow
NO_ES = "It needs `es`."
NOT_A_LOSS = "It divides by ES, which is not a loss on every day."
_NO_PROBABILITY = "It needs `pnl_probability`: each forecast's chance of that P&L or a worse one."


@dataclass(frozen=True)
class DMeasure:
    """Mean of ES less the loss: `d1` on exceedances, `d2` on the worst days. Negative: ES was too low."""

    d: float | None
    d1: float | None
    d2: float | None
    reason: str | None = None


def es_is_a_loss(es: FloatArray, pnl: FloatArray) -> bool:
    return bool(es.min() > _SMALLEST_ES * np.abs(pnl).max())


def d_measure(record: Record) -> DMeasure:
    if record.es is None:
        return DMeasure(None, None, None, NO_ES)
    margin = record.pnl + record.es
    worst_days = int(tail_mass(record.days, record.confidence))
    d1 = float(margin[record.exceeded].mean()) if record.exceedances else None
    d2 = float(np.sort(margin)[:worst_days].mean()) if worst_days else None
    if d1 is None:
        return DMeasure(None, d1, d2, "There is no exceedance.")
    if d2 is None:
        return DMeasure(None, d1, d2, "The series is too short to have a day in this tail.")
    return DMeasure((abs(d1) + abs(d2)) / 2, d1, d2)


def mcneil_frey(record: Record) -> Significance:
    """The t-ratio of (loss − ES)/ES on exceedances, against its bootstrap distribution."""
    if record.es is None:
        return undefined(NO_ES)
    if not es_is_a_loss(record.es, record.pnl):
        return undefined(NOT_A_LOSS)
    count = record.exceedances
    if count < _FEWEST_RESIDUALS:
        return undefined(f"It needs {_FEWEST_RESIDUALS} exceedances; there are {count}.")
    residuals = -record.pnl[record.exceeded] / record.es[record.exceeded] - 1
    if np.ptp(residuals) <= 1e-12 * max(np.abs(residuals).max(), 1):
        return undefined("Every exceedance is the same multiple of ES.")
    statistic = float(_t_ratios(residuals[None])[0])
    resampled = null.generator(1).choice(residuals - residuals.mean(), (null.replicates(count), count))
    return Significance(statistic, null.share_as_extreme(statistic, _t_ratios(resampled)))


def _t_ratios(rows: FloatArray) -> FloatArray:
    spread = np.maximum(rows.std(axis=1, ddof=1), 1e-100)  # a resample may repeat one value
    ratios: FloatArray = rows.mean(axis=1) / spread * math.sqrt(rows.shape[1])
    return ratios


def acerbi_szekely(record: Record) -> tuple[Significance, Significance]:
    """Z₂, on the number and size of exceedances, and Z₁, on size alone. Negative: risk was understated."""
    if record.es is None:
        return undefined(NO_ES), undefined(NO_ES)
    if not es_is_a_loss(record.es, record.pnl):
        return undefined(NOT_A_LOSS), undefined(NOT_A_LOSS)
    expected, no_exceedance = record.days * record.tail_probability, undefined("There is no exceedance.")
    total = float((-record.pnl / record.es)[record.exceeded].sum())
    z2, z1 = 1 - total / expected, 1 - total / max(record.exceedances, 1)
    if record.tail_sd is None:
        reason = "The p-value needs `tail_sd`: each forecast's standard deviation of the loss beyond VaR."
        conditional = Significance(z1, None, reason) if record.exceedances else no_exceedance
        return Significance(z2, None, reason), conditional

    forecasts = record.var, record.es, record.tail_sd
    totals, _ = _chance_totals(null.chance_exceedances(record.days, record.tail_probability), *forecasts)
    unconditional = Significance(z2, null.share_as_extreme(total, totals))
    if not record.exceedances:
        return unconditional, no_exceedance
    rows = null.chance_exceedances(record.days, record.tail_probability, at_least_one=True)
    return unconditional, Significance(
        z1, null.share_as_extreme(1 - z1, np.divide(*_chance_totals(rows, *forecasts)))
    )


def _chance_totals(
    rows: IntArray, var: FloatArray, es: FloatArray, tail_sd: FloatArray
) -> tuple[FloatArray, IntArray]:
    """For each row of exceedance days, a draw of the sum of loss / ES, and the number of its terms."""
    happened, days = rows < len(var), np.minimum(rows, len(var) - 1)
    losses = var[days] + _pareto_excesses(es - var, tail_sd, days)
    return (losses / es[days] * happened).sum(axis=1), happened.sum(axis=1)


def _pareto_excesses(mean: FloatArray, deviation: FloatArray, days: IntArray) -> FloatArray:
    """Generalised Pareto draws, as in every far tail, with the given mean and deviation on those days."""
    ratio = np.divide(mean, deviation, out=np.full_like(mean, 1e3), where=1e3 * deviation > mean)
    shape = (1 - ratio**2) / 2
    exponential = null.generator(2).standard_exponential(days.shape)
    excesses: FloatArray = (
        (mean * (1 - shape))[days] * exponential * special.exprel(shape[days] * exponential)
    )
    return excesses


def du_escanciano(record: Record) -> tuple[Significance, Significance]:
    """On how deep in the tail each loss lay: the z-score of the mean, and Box and Pierce's statistic."""
    if record.pnl_probability is None:
        return undefined(_NO_PROBABILITY), undefined(_NO_PROBABILITY)
    days, chance = record.days, record.tail_probability
    in_tail = np.flatnonzero(record.pnl_probability < chance)
    depths = 1 - record.pnl_probability[in_tail] / chance
    score = float(depths.sum() - days * chance / 2) / math.sqrt(days * chance * (1 / 3 - chance / 4))
    totals = _chance_depths(null.chance_exceedances(days, chance), days).sum(axis=1)
    unconditional = Significance(score, null.share_as_extreme(depths.sum(), totals))
    if not len(in_tail):
        return unconditional, undefined("No loss lies in this tail.")
    if len(in_tail) < 2:
        return unconditional, too_few_to_cluster(1)
    if days <= 2 * SHORTFALL_LAGS:
        return unconditional, undefined(f"It needs more than {2 * SHORTFALL_LAGS} forecasts.")
    statistic = float(_box_pierce(in_tail[None], depths[None], days, chance / 2)[0])
    rows = null.chance_exceedances(days, chance, at_least_one=True)
    simulated = _box_pierce(rows, _chance_depths(rows, days), days, chance / 2)
    return unconditional, Significance(statistic, null.share_as_extreme(statistic, simulated))


def _chance_depths(rows: IntArray, days: int) -> FloatArray:
    return np.asarray(null.generator(3).random(rows.shape) * (rows < days))


def _box_pierce(rows: IntArray, depths: FloatArray, days: int, mean: float) -> FloatArray:
    """For series that are `depths` on the days in `rows` and zero elsewhere, around a known mean."""
    lagged = np.zeros((len(rows), SHORTFALL_LAGS + 1))
    for apart in range(1, min(SHORTFALL_LAGS + 1, rows.shape[1])):
        gaps = rows[:, apart:] - rows[:, :-apart]
        row, place = np.nonzero((gaps <= SHORTFALL_LAGS) & (rows[:, apart:] < days))
        np.add.at(lagged, (row, gaps[row, place]), depths[row, place] * depths[row, place + apart])
    lagged[:, 0] = (depths**2).sum(axis=1)
    for lag in range(SHORTFALL_LAGS + 1):
        paired = (depths * (rows >= lag)).sum(axis=1) + (depths * (rows < days - lag)).sum(axis=1)
        lagged[:, lag] = (lagged[:, lag] - mean * paired) / (days - lag) + mean**2
    statistics: FloatArray = days * ((lagged[:, 1:] / lagged[:, :1]) ** 2).sum(axis=1)
    return statistics
