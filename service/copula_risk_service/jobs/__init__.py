"""Jobs. The store holds all their state, so a queue only has to say "this job may have work for you"."""
