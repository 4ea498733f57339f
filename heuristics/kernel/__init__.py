"""The compiled core that the searches share: a case as arrays, commitments as bits, and their cost."""
