"""The methods on offer."""

from copula_risk.methods.base import FittedModel
from copula_risk.methods.copula_garch import CopulaGarchModel
from copula_risk.methods.delta_gamma import DeltaGammaModel
from copula_risk.methods.rivals.bekk import BekkModel
from copula_risk.methods.rivals.dcc_garch import DccGarchModel
from copula_risk.methods.rivals.delta_normal import DeltaNormalModel
from copula_risk.methods.rivals.filtered_historical import FilteredHistoricalModel
from copula_risk.methods.rivals.historical import HistoricalModel
from copula_risk.methods.rivals.portfolio_garch import PortfolioGarchModel
from copula_risk.methods.rivals.riskmetrics import MultivariateRiskMetricsModel, RiskMetricsModel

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
