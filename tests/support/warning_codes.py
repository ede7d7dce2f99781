"""The warnings of a fit, a reading or a result."""


def codes(result):
    return [notice.code for notice in result.warnings]
