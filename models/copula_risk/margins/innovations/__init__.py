"""Laws of the standardised shocks: one file a law, one registry."""
