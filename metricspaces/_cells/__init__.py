"""Searching a space for a point outside some balls, by splitting it into nested regions."""
