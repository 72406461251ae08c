"""The choice of the cheapest design that meets a target."""
