"""The `metricspaces` command."""
