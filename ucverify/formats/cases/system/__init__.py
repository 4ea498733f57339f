"""The sheets of a case beyond its units and its demand. They are ours, and are read strictly: nothing is guessed."""
