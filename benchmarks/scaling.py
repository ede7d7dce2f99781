"""How an uncached request's time and memory grow with assets, paths, days and horizon, on one core."""

import resource
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from multiprocessing import get_context

from benchmarks.harness import (
    equal_weights,
    history_of,
    markdown_table,
    median_seconds,
    one_core,
    shared_frame,
)
from benchmarks.speed import STUDENT_MODEL
from copula_risk.analysis.risk import RiskRequest, assess_risk
from copula_risk.market.window import market_window
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.spec import ModelSpec


@dataclass(frozen=True)
class Workload:
    stocks: int = 20
    days: int = 1000
    paths: int = 65_536
    horizon_days: int = 1
    student: bool = False

    def measure(self) -> tuple[float, float]:
        """Seconds from a history to figures, and the process's peak memory in MB."""
        file = "us_20_stocks_1990_2022.csv" if self.stocks <= 20 else "us_471_stocks_2015_2020.csv"
        history = history_of(shared_frame(file).iloc[-self.days - 1 :, : self.stocks])
        spec = ModelSpec.model_validate(STUDENT_MODEL if self.student else {})
        request = RiskRequest(
            portfolio=equal_weights(history.names),
            horizon_days=self.horizon_days,
            simulation={"paths": self.paths},
        )
        with one_core():
            seconds = median_seconds(
                lambda: assess_risk(fit_model(market_window(history, None, spec), spec), request), 3
            )
        return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000


STEPS = [
    ("47 to 471 stocks", Workload(stocks=47), {"stocks": 471}, "20×, 1,500 MB"),
    ("100,000 to a million paths", Workload(paths=100_000), {"paths": 1_000_000}, "12×, 500 MB"),
    ("The same, Student model", Workload(paths=100_000, student=True), {"paths": 1_000_000}, "12×, 500 MB"),
    ("500 to 5,000 days", Workload(days=500), {"days": 5000}, "12×"),
    ("A horizon of 1 to 10 days", Workload(), {"horizon_days": 10}, "12×"),
    ("A horizon of 25 to 250 days", Workload(horizon_days=25), {"horizon_days": 250}, "12×"),
]


def main() -> None:
    rows = []
    # A fresh process each time, so that each peak of memory is its own.
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for label, small, change, target in STEPS:
            (before, _), (after, memory) = pool.map(Workload.measure, [small, replace(small, **change)])
            times = (f"{1000 * seconds:,.0f} ms" for seconds in (before, after))
            rows.append([label, *times, f"{after / before:.1f}×", f"{memory:,.0f} MB", target])
    print(markdown_table(["Step", "Before", "After", "Ratio", "Peak memory", "At most"], rows))


if __name__ == "__main__":
    main()
