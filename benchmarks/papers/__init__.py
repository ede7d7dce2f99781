"""The studies of the five papers: python -m benchmarks.papers [STUDY ...]."""
