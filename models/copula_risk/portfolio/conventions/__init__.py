"""Market conventions: times, schedules and day counts."""
