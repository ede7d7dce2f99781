"""Models in order of their losses on the same P&L."""

from collections.abc import Mapping
from dataclasses import dataclass

from copula_risk.arrays import FloatArray
from copula_risk.backtest.statistics import scores
from copula_risk.backtest.statistics.record import Record, Significance, undefined
from copula_risk.backtest.statistics.shortfall import NOT_A_LOSS


@dataclass(frozen=True)
class Score:
    """A mean loss, its rank from 1, and the test that it equals the best model's."""

    loss: float | None
    rank: int | None
    diebold_mariano: Significance


@dataclass(frozen=True)
class Standing:
    """One model on one portfolio at one level. `pinball` scores VaR; `fissler_ziegel` VaR and ES together."""

    portfolio: str
    confidence: float
    model: str
    pinball: Score
    fissler_ziegel: Score


def rank_models(portfolio: str, records: Mapping[str, Record]) -> list[Standing]:
    """Best pinball loss first."""
    pinball = _scores({model: scores.pinball_losses(record) for model, record in records.items()})
    losses = {model: scores.fissler_ziegel_losses(record) for model, record in records.items()}
    joint = _scores({model: daily for model, daily in losses.items() if daily is not None})
    unscored = Score(None, None, undefined(NOT_A_LOSS))
    return [
        Standing(portfolio, records[model].confidence, model, score, joint.get(model, unscored))
        for model, score in pinball.items()
    ]


def _scores(losses: Mapping[str, FloatArray]) -> dict[str, Score]:
    means = {model: float(daily.mean()) for model, daily in losses.items()}
    order = sorted(means, key=means.__getitem__)
    return {
        model: Score(
            loss=means[model],
            rank=1 + sum(other < means[model] for other in means.values()),
            diebold_mariano=undefined("This is the best model.")
            if model == order[0]
            else scores.diebold_mariano(losses[model], losses[order[0]]),
        )
        for model in order
    }
