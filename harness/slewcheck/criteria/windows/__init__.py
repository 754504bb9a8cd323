"""Where states hold and events come, and which samples a scope leaves."""
