"""The files of a ground investigation: one reader for each format."""
