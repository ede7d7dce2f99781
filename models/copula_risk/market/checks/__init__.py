"""Checks that a history's values are what they seem. They name what they find, and alter nothing."""
