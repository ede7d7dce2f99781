"""Rerun the papers' studies, rewrite docs/validation/papers.md, and fail outside a tolerance."""

import argparse
import sys
from importlib import import_module

from benchmarks.papers.tolerance import MISSES

STUDIES = {
    "garch-benchmark": "benchmarks.papers.garch_benchmark",
    "giacomini-haerdle": "benchmarks.papers.giacomini_haerdle",
    "haerdle-okhrin": "benchmarks.papers.haerdle_okhrin",
    "palaro-hotta": "benchmarks.papers.palaro_hotta",
    "ignatieva": "benchmarks.currency_study",
    "vesterdal": "benchmarks.rates_study",
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("studies", nargs="*", metavar="STUDY", help=f"{', '.join(STUDIES)}; all if absent")
    chosen = parser.parse_args().studies or STUDIES
    if unknown := set(chosen).difference(STUDIES):
        parser.error(f"there is no study {min(unknown)}")
    for study in chosen:
        import_module(STUDIES[study]).main()
    if MISSES:
        sys.exit("Outside the tolerance: " + "; ".join(MISSES))


if __name__ == "__main__":
    main()
