"""The repair that turns any table of bits into a commitment that keeps the rules."""
