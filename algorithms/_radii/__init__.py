"""The confidence radii of section 4 of the paper, each with the estimator that it needs."""
