"""Everything written has an effect: each step, table row and field reaches a run, or is reported."""
