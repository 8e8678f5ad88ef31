"""The `zooming` command."""
