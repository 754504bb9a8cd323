"""What a criterion is: its parts, their units, and the words for them."""
