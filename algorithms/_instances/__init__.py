"""Bandit problems, and what can be proved or estimated about them."""
