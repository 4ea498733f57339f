"""The exit codes. Scripts act on NO, so nothing but an answer may ever give it."""

YES = 0
NO = 1  # an infeasible schedule or case, a wrong or impossible claim, a regression
BAD_INPUT = 2
NO_ANSWER = 3  # a solver failed, the limits ran out with nothing to show, or the fault is ours
INTERRUPTED = 130  # as shells report Ctrl-C
