"""Models of other programs, turned into studies."""
