"""The command line: a module for each command in `commands`, and here what they share."""
