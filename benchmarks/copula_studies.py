"""Studies on simulated copula data: python -m benchmarks.copula_studies [STUDY ...] [--runs N].

All four take about a quarter of an hour. The tests run short forms of them.
"""

import argparse
from collections import Counter

import numpy as np

from benchmarks.harness import markdown_table, one_core
from copula_risk.copulas.archimedean.amh import AliMikhailHaqCopula
from copula_risk.copulas.archimedean.clayton import ClaytonCopula
from copula_risk.copulas.archimedean.frank import FrankCopula
from copula_risk.copulas.archimedean.gumbel import GumbelCopula
from copula_risk.copulas.archimedean.joe_clayton import JoeClaytonCopula
from copula_risk.copulas.archimedean.sjc import SymmetrisedJoeClaytonCopula
from copula_risk.copulas.composite.mixture import MixtureCopula
from copula_risk.copulas.composite.survival import SurvivalCopula
from copula_risk.copulas.elliptical.gaussian import GaussianCopula
from copula_risk.copulas.elliptical.student import StudentCopula
from copula_risk.copulas.inference.fitting import fit_copula
from copula_risk.copulas.inference.goodness_of_fit import berg_bakken_test
from copula_risk.copulas.inference.standard_errors import copula_standard_errors
from copula_risk.copulas.simple.plackett import PlackettCopula
from copula_risk.copulas.spec import CopulaSpec
from tests.support.copulas import by_rank, drawn, equicorrelation, fitted, groups, hierarchy

DAYS = 1000
BINARY_GUMBEL = (1.3, (1.8, 0, (2.8, 4, 2)), (2.2, 1, 3))
WIDE_CLAYTON = (0.5, 6, (2.0, 0, 4, 2), (3.0, 1, 3, 5))


def recovery(runs: int) -> str:
    """Bias, and the mean reported standard error as a share of the spread seen."""
    pair = equicorrelation(2, 0.6)
    cases = [
        (GaussianCopula(pair), "correlation", "cml"),
        (StudentCopula(pair, 5.0), "nu", "ifm"),
        (StudentCopula(pair, 5.0), "nu", "cml"),
        (StudentCopula(equicorrelation(6, 0.5), 5.0), "nu", "cml"),
        (ClaytonCopula(2.0, 2), "theta", "ifm"),
        (ClaytonCopula(2.0, 2), "theta", "cml"),
        (ClaytonCopula(2.0, 2), "theta", "inverse_tau"),
        (GumbelCopula(1.5, 5), "theta", "cml"),
        (FrankCopula(-5.0, 2), "theta", "cml"),
        (AliMikhailHaqCopula(0.6, 3), "theta", "cml"),
        (PlackettCopula(20.0, 2), "theta", "cml"),
        (JoeClaytonCopula(0.6, 0.4), "tau_lower", "cml"),
        (SymmetrisedJoeClaytonCopula(0.6, 0.4), "tau_upper", "cml"),
        (MixtureCopula(ClaytonCopula(2.0, 3), GumbelCopula(2.0, 3), 0.4), "weight", "cml"),
        (hierarchy("clayton", (0.7, 1, (2.5, 0, 2))), "theta", "cml"),
    ]

    def one(value) -> float:
        return float(value[0, 1] if np.ndim(value) == 2 else np.ravel(value)[0])

    rows = []
    for truth, name, estimation in cases:
        spec = CopulaSpec(family=truth.family, generator=getattr(truth, "generator", None))
        estimates, errors = [], []
        for seed in range(runs):
            data = drawn(truth, DAYS, seed) if estimation == "ifm" else by_rank(drawn(truth, DAYS, seed))
            fit = fit_copula(data, spec, estimation)
            found = copula_standard_errors(fit, data, spec, estimation)
            estimates.append(one(fit.copula.parameters[name]))
            errors.append(one(found.values[name]))
        figures = one(truth.parameters[name]), np.mean(estimates), np.std(estimates, ddof=1), np.mean(errors)
        rows.append(
            [f"{truth.family} {name}", data.dimension, estimation, found.kind, *(f"{x:.3f}" for x in figures)]
        )
    header = ["Parameter", "Series", "Estimation", "Kind of error", "True", "Mean", "Spread", "Mean error"]
    return markdown_table(header, rows)


def selection(runs: int) -> str:
    """How often `auto` names the family that made the data."""
    truths = {
        ("gaussian", 2): GaussianCopula(equicorrelation(2, 0.6)),
        ("student", 2): StudentCopula(equicorrelation(2, 0.6), 4.0),
        ("student", 4): StudentCopula(equicorrelation(4, 0.5), 6.0),
        ("clayton", 2): ClaytonCopula(1.5, 2),
        ("gumbel", 2): GumbelCopula(1.8, 2),
        ("survival gumbel", 3): SurvivalCopula(GumbelCopula(1.8, 3)),
        ("frank", 2): FrankCopula(6.0, 2),
        ("amh", 3): AliMikhailHaqCopula(0.8, 3),
        ("plackett", 2): PlackettCopula(20.0, 2),
        ("joe_clayton", 2): JoeClaytonCopula(0.7, 0.6),
        ("sjc", 2): SymmetrisedJoeClaytonCopula(0.7, 0.5),
        ("mixture (clayton, gumbel)", 3): MixtureCopula(ClaytonCopula(2.0, 3), GumbelCopula(2.0, 3), 0.5),
        ("hac (gumbel, aggregated)", 3): hierarchy("gumbel", (1.3, 1, (2.5, 0, 2))),
    }
    rows = []
    for (label, size), truth in truths.items():
        tries = runs // 4
        chosen = Counter(
            fitted(by_rank(drawn(truth, DAYS, seed)), "auto", "cml").chosen.label for seed in range(tries)
        )
        found = chosen.pop(label, 0)
        rows.append([label, size, f"{found} of {tries}", chosen.most_common(1)[0][0] if chosen else ""])
    return markdown_table(["True family", "Series", "Found", "Commonest mistake"], rows)


def trees(runs: int) -> str:
    rows = []
    for generator, root, structure in (
        ("gumbel", BINARY_GUMBEL, "binary"),
        ("gumbel", BINARY_GUMBEL, "aggregated"),
        ("clayton", WIDE_CLAYTON, "aggregated"),
    ):
        truth, found = hierarchy(generator, root), []
        for days in (250, DAYS):
            samples = (by_rank(drawn(truth, days, seed)) for seed in range(runs))
            fits = (
                fitted(data, "hac", "inverse_tau", generator=generator, structure=structure)
                for data in samples
            )
            found.append(f"{sum(groups(fit.copula) == groups(truth) for fit in fits)} of {runs}")
        rows.append([f"{generator} `{root}`", structure, *found])
    return markdown_table(["True tree", "Structure", "Found in 250 days", f"In {DAYS:,} days"], rows)


def size_and_power(runs: int) -> str:
    """Rejections by the Berg-Bakken test at 5%, on 500 days with 39 replications."""
    rows = []
    for label, truth, family in (
        ("gaussian", GaussianCopula(equicorrelation(3, 0.5)), "gaussian"),
        ("student, nu 4", StudentCopula(equicorrelation(3, 0.5), 4.0), "student"),
        ("clayton", ClaytonCopula(1.5, 3), "clayton"),
        ("student, nu 4", StudentCopula(equicorrelation(2, 0.5), 4.0), "gaussian"),
        ("student, nu 4", StudentCopula(equicorrelation(3, 0.5), 4.0), "gaussian"),
        ("student, nu 4", StudentCopula(equicorrelation(5, 0.5), 4.0), "gaussian"),
        ("student, nu 10", StudentCopula(equicorrelation(5, 0.5), 10.0), "gaussian"),
        ("clayton", ClaytonCopula(1.5, 3), "gumbel"),
    ):
        samples = [drawn(truth, 500, seed) for seed in range(2 * runs)]
        tests = [
            berg_bakken_test(data, CopulaSpec(family=family), "cml", 39, 10_000 + n)
            for n, data in enumerate(samples)
        ]
        rates = np.mean(
            [[each.unweighted.p_value <= 0.05, each.tail_weighted.p_value <= 0.05] for each in tests], axis=0
        )
        rows.append([label, samples[0].dimension, family, *(f"{rate:.1%}" for rate in rates)])
    return markdown_table(["Data", "Series", "Tested", "Rejected, unweighted", "Tail-weighted"], rows)


STUDIES = {study.__name__: study for study in (recovery, selection, trees, size_and_power)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("studies", nargs="*", help=f"of {', '.join(STUDIES)}; all if none")
    parser.add_argument("--runs", type=int, default=200)
    arguments = parser.parse_args()
    with one_core():
        for name in arguments.studies or STUDIES:
            print(f"## {name}\n\n{STUDIES[name](arguments.runs)}", flush=True)


if __name__ == "__main__":
    main()
