"""Give the columns of a unit table their meaning, and ask where that takes a guess."""
