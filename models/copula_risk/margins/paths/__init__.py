"""The margins along many simulated paths at once."""
