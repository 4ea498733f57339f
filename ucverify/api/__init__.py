"""The jobs behind the commands: they pass work between the solvers and the checker."""
