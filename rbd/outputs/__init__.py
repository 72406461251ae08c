"""What a run gives back: results as records, tables, words and a report."""
