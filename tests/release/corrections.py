"""Results that were wrong in a release, and are corrected on purpose.

By release and exchange: the fields whose values may differ from the released ones, and why.
"""

CORRECTIONS = {
    ("release-1", "backtests/a-year-of-dollars-and-pounds"): (
        (
            "christoffersen_independence",
            "conditional_coverage",
            "time_between_failures",
            "dynamic_quantile",
            "du_escanciano_conditional",
        ),
        "Tests of clustering gave p-values for a single exceedance, which cannot show any.",
    ),
    ("release-1", "backtests/an-option-until-it-expires"): (
        ("pnl", "pnl_probability", "levels", "coverage_errors"),
        "A dated option aged by 1/252 of a year over a weekend. It ages by the calendar.",
    ),
    ("release-1", "allocations/least-shortfall"): (
        ("var_se",),
        "The best weights leave several scenarios tied at VaR, so rounding decides which lie beyond it.",
    ),
}
