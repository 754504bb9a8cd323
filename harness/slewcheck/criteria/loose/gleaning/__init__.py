"""Picks the signals, limits, events and times out of a sentence that no grammar takes. It is only ever offered."""
