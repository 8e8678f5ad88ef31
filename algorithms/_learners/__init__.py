"""The four learners, on one index engine."""

__all__: list[str] = []
