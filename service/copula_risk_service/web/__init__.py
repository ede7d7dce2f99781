"""HTTP itself: what happens to every request around its route."""
