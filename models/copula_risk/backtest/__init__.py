"""The rolling engine and the test statistics."""
