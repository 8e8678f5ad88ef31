"""The built-in spaces and their combinators."""
