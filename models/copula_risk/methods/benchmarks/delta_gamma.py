"""The delta-gamma method (Wilson, 1994), by simulation: P&L = θ + δ'm + ½·m'Γm for normal moves m."""

from dataclasses import dataclass

from copula_risk.codec import stored
from copula_risk.methods.approximation import Expansion
from copula_risk.methods.benchmarks.delta_normal import DeltaNormalModel


@stored("delta_gamma_model")
@dataclass(frozen=True, eq=False)
class DeltaGammaModel(DeltaNormalModel):
    summary = "The portfolio's first and second derivatives and its time decay, on delta_normal's changes."
    expansion = Expansion(order=2)
