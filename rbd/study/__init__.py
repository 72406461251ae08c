"""The study file: its keys, how it is read and checked, and its scenarios."""
