"""Simulations and experiments, with their results."""
