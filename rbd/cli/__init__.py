"""The `rbd` command."""
