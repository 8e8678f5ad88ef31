"""The zooming dimension of an instance: proved where a rule applies, and otherwise estimated."""
