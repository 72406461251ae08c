"""Limit equilibrium: the methods of slices, and the loads and strengths that feed them."""
