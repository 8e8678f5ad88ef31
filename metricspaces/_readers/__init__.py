"""Reading spaces from the files that people have."""

from metricspaces._readers.load import load

__all__ = ["load"]
