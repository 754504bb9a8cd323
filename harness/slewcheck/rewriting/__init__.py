"""Rewrites the loose sentences of a project's files as exact ones, and changes nothing else in them."""
