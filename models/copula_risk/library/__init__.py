"""The public library API, for notebooks and the command line. `copula_risk` exports it."""
