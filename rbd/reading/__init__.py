"""Bytes into data: text, YAML and tables. It knows the shape of a file, and not what a study may hold."""
