"""What a run gives back: results as records, tables and words."""
