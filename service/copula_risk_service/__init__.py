"""The product: routes, stores, workers and the command line."""
