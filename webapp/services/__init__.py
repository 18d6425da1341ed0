"""The use cases. Each takes the acting user, checks what they may do, and owns its transaction."""
