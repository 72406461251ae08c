"""The self-contained report of a run."""

from pathlib import Path

TEMPLATES = [Path(__file__).with_name(name) for name in ("page.html", "page.css", "page.js")]
