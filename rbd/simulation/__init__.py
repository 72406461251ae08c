"""Verification by simulation: random fields, floating surfaces, and the estimators of Pf."""
