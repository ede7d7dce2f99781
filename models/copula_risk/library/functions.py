"""The library's functions, which calculate in this process. The figures are those that the service gives."""

from copula_risk.library.calls import Calls
from copula_risk.library.local import LocalBackend

_here = Calls(LocalBackend())

allocate = _here.allocate
check_limits = _here.check_limits
compare_copulas = _here.compare_copulas
fit = _here.fit
pnl = _here.pnl
run_backtest = _here.run_backtest
sensitivities = _here.sensitivities
simulate = _here.simulate
stress_test = _here.stress_test
value_at_risk = _here.value_at_risk
