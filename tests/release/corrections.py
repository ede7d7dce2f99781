"""Results that were wrong in a release, and are corrected on purpose.

By exchange: the fields whose values may differ from the released ones, and why.
"""

CORRECTIONS = {}
