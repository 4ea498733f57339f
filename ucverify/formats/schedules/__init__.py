"""Tables to a schedule."""
