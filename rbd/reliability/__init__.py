"""Reliability of single surfaces (FORM) and of the slope as their series system (PNET)."""
