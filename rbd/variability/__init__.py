"""How soil varies: autocorrelation, averages along surfaces, and joint distributions."""
