"""Tables to a case."""
