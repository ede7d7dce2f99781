"""The methods on offer."""

from copula_risk.methods.base import FittedModel
from copula_risk.methods.benchmarks.bekk import BekkModel
from copula_risk.methods.benchmarks.dcc_garch import DccGarchModel
from copula_risk.methods.benchmarks.delta_gamma import DeltaGammaModel
from copula_risk.methods.benchmarks.delta_normal import DeltaNormalModel
from copula_risk.methods.benchmarks.filtered_historical import FilteredHistoricalModel
from copula_risk.methods.benchmarks.historical import HistoricalModel
from copula_risk.methods.benchmarks.portfolio_garch import PortfolioGarchModel
from copula_risk.methods.benchmarks.riskmetrics import MultivariateRiskMetricsModel, RiskMetricsModel
from copula_risk.methods.copula_garch import CopulaGarchModel

METHODS: dict[str, type[FittedModel]] = {
    "copula": CopulaGarchModel,
    "historical": HistoricalModel,
    "filtered_historical": FilteredHistoricalModel,
    "riskmetrics": RiskMetricsModel,
    "riskmetrics_multivariate": MultivariateRiskMetricsModel,
    "delta_normal": DeltaNormalModel,
    "delta_gamma": DeltaGammaModel,
    "portfolio_garch": PortfolioGarchModel,
    "dcc_garch": DccGarchModel,
    "bekk": BekkModel,
}
