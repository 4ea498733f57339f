"""The three forms of a network, each to and from `Tables`."""
