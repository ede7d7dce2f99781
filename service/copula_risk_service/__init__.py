"""The HTTP service, its workers, the console and the command line."""
