"""Other tools' cases and solutions, each under its own tool's rules: a package for each, and what they share."""
