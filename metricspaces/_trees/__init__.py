"""Trees, whose points are the paths down from the root."""
