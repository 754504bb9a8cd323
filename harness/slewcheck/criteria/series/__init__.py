"""The signals that are judged, and the indices and bands that are made of them."""
