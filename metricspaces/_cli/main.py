"""The ``metricspaces`` command."""

from collections.abc import Sequence

from metricspaces._cli import analyze, check, cover, estimate
from metricspaces._cli.common import run_program


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    commands = [analyze.register, cover.register, estimate.register, check.register]
    summary = "Covering numbers, dimensions and fat decompositions of metric spaces."
    return run_program("metricspaces", summary, commands, argv)
