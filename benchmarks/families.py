"""Each copula family's sampling and fitting, beside the Student copula's and a peer's.

Sampling is timed from independent normals to scores, in the blocks that a simulation uses. The peers' figures
include their own random numbers, so ours beside them include NumPy's normals.
"""

import time
from functools import partial

import numpy as np
import pyvinecopulib as pv
from statsmodels.distributions.copula import api as sm

from benchmarks.harness import markdown_table, median_seconds, one_core
from copula_risk.copulas.elliptical.student import StudentCopula
from copula_risk.copulas.inference.fitting import check_copula, fit_copula
from copula_risk.copulas.registry import FAMILIES
from copula_risk.copulas.spec import CopulaSpec
from copula_risk.errors import InputError
from tests.support.copulas import by_rank, drawn, equicorrelation

TARGET = 3.0  # times the Student copula's sampling
EXEMPT = ("hac", "vine")
DAYS = 1000
BLOCK_VALUES = 40_000
FURTHER_FORMS = (
    {"family": "gumbel", "survival": True},
    {"family": "mixture", "components": [{"family": "gumbel"}, {"family": "gumbel", "survival": True}]},
    {"family": "mixture", "components": [{"family": "student"}, {"family": "clayton"}]},
    {"family": "hac", "generator": "clayton"},
)
PAIR_PEERS = {name: name for name in ("gaussian", "student", "clayton", "gumbel", "frank")} | {
    "joe_clayton": "bb7"
}


def block_seconds(copula, normals: np.ndarray) -> float:
    block = normals[: copula.drivers].copy()
    start = time.perf_counter()
    copula.sample(block)
    return time.perf_counter() - start


def sampling_seconds(copula, student, normals: np.ndarray, repeats: int) -> np.ndarray:
    """Of both, taking turns, so that the machine's moods fall on them alike."""
    return np.median(
        [[block_seconds(each, normals) for each in (copula, student)] for _ in range(repeats)], axis=0
    )


def peer_work(spec: CopulaSpec, copula, data, paths: int):
    """The peer's name, its sampler, and its fit if it has one by likelihood."""
    if spec.survival:
        return None
    if data.dimension == 2 and spec.family in PAIR_PEERS:
        controls = pv.FitControlsBicop(
            family_set=[getattr(pv.BicopFamily, PAIR_PEERS[spec.family])], allow_rotations=False
        )
        fit = partial(pv.Bicop.from_data, data.uniforms.T, controls)
        return "pyvinecopulib", partial(fit().sample, paths), fit
    if spec.family == "gaussian":
        peer = sm.GaussianCopula(copula.correlation, data.dimension)
    elif spec.family == "student":
        peer = sm.StudentTCopula(copula.correlation, copula.nu, data.dimension)
    elif spec.family in ("clayton", "gumbel", "frank"):
        peer = getattr(sm, f"{spec.family.title()}Copula")(copula.theta, data.dimension)
    else:
        return None
    return "statsmodels", partial(peer.rvs, paths), None


def row(spec: CopulaSpec, data, student) -> list[str]:
    paths, generator = BLOCK_VALUES // data.dimension, np.random.default_rng(0)
    fit = partial(fit_copula, data, spec, "cml")
    copula, slow = fit().copula, spec.family == "vine"
    normals = generator.standard_normal((max(copula.drivers, student.drivers), paths), np.float32)
    ours, students = sampling_seconds(copula, student, normals, 3 if slow else 101)
    fit_seconds = median_seconds(fit, 1 if slow else 5, warm_up=False)
    verdict = "exempt" if spec.family in EXEMPT else "met" if ours <= TARGET * students else "MISSED"
    cells = [
        spec.label,
        f"{1e9 * ours / BLOCK_VALUES:.1f}",
        f"{ours / students:.1f}×",
        verdict,
        f"{1e3 * fit_seconds:.1f}",
    ]
    if (peer := peer_work(spec, copula, data, paths)) is None:
        return [*cells, "", "", ""]
    name, peer_sample, peer_fit = peer
    whole = median_seconds(
        lambda: copula.sample(generator.standard_normal((copula.drivers, paths), np.float32))
    )
    fit_ratio = f"{median_seconds(peer_fit) / fit_seconds:.1f}×" if peer_fit else ""
    return [*cells, name, f"{median_seconds(peer_sample) / whole:.1f}×", fit_ratio]


def table(dimension: int) -> str:
    student = StudentCopula(equicorrelation(dimension, 0.5), 6.0)
    data, rows = by_rank(drawn(student, DAYS)), []
    for form in (*({"family": name} for name in FAMILIES), *FURTHER_FORMS):
        spec = CopulaSpec.model_validate(form)
        try:
            check_copula(spec, dimension, "cml")
        except InputError:
            continue
        rows.append(row(spec, data, student))
    header = ["Copula", "ns a value", "To Student", f"At most {TARGET:g}×", "Fit, ms", "Peer"]
    return markdown_table([*header, "Samples faster by", "Fits faster by"], rows)


def main() -> None:
    with one_core():
        for dimension in (2, 20):
            print(f"{dimension} series, fitted to {DAYS:,} days\n\n{table(dimension)}", flush=True)


if __name__ == "__main__":
    main()
