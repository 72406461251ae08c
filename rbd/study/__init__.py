"""What a study may hold: its keys, the checks between them, and its scenarios."""
