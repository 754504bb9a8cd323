"""Keeps one run of a user's code from reaching another, and sees what that code reads."""
