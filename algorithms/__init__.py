"""Bandit algorithms that learn through oracles alone."""
