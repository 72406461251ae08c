"""Slip surfaces: their shapes, how they are found, and their slices."""
