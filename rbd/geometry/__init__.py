"""The cross-section: ground, layers, base and loads, and how a design cuts it."""
