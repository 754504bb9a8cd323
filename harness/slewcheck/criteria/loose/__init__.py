"""The translator from ordinary wording to exact sentences."""
