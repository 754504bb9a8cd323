"""From signals in their scope to numbers, and from those to a standing against a limit."""
