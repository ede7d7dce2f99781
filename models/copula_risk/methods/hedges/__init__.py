"""Series that others nearly span, modelled by their spreads so that tight hedges stay tight."""
