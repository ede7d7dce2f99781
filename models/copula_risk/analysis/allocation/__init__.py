"""The best weights on a model's scenarios."""
