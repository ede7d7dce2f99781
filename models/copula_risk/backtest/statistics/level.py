"""All that is said of one confidence level."""

from dataclasses import dataclass

import numpy as np

from copula_risk.backtest.statistics import scores
from copula_risk.backtest.statistics.battery import OVERLAP, RISKLESS, Battery, run_battery, withheld_battery
from copula_risk.backtest.statistics.record import Record
from copula_risk.backtest.statistics.shortfall import DMeasure, d_measure
from copula_risk.backtest.statistics.verdict import Verdict, judge
from copula_risk.measures.tail import tail_mass


@dataclass(frozen=True)
class LevelStatistics:
    """`exceedance_indices` are places in `pnl`. `fissler_ziegel_loss` is null unless every ES is a loss.

    Days with no VaR, no ES and no P&L are left out of the tests and of the expected exceedances.
    """

    confidence: float
    verdict: Verdict
    exceedances: int
    expected_exceedances: float
    exceedance_ratio: float
    exceedance_indices: list[int]
    tests: Battery
    d_measure: DMeasure
    pinball_loss: float
    fissler_ziegel_loss: float | None


def level_statistics(record: Record, horizon_days: int = 1, *, overlapping: bool = False) -> LevelStatistics:
    tested = record.at_risk()
    certain = (record.var == -record.pnl).all() and (record.var == record.es).all()
    riskless = certain or (not record.pnl.any() and np.median(record.var) == 0)
    if withheld := OVERLAP if overlapping else RISKLESS if riskless else None:
        tests, verdict = withheld_battery(record, withheld), Verdict("inconclusive", withheld)
    else:
        verdict = judge(tested, tests := run_battery(tested, horizon_days))
    joint_losses = scores.fissler_ziegel_losses(record)
    return LevelStatistics(
        confidence=record.confidence,
        verdict=verdict,
        exceedances=record.exceedances,
        expected_exceedances=round(tail_mass(tested.days, record.confidence), 9),
        exceedance_ratio=record.exceedances / max(tested.days, 1),
        exceedance_indices=record.exceedance_days.tolist(),
        tests=tests,
        d_measure=d_measure(record),
        pinball_loss=float(scores.pinball_losses(record).mean()),
        fissler_ziegel_loss=None if joint_losses is None else float(joint_losses.mean()),
    )
