"""The exit codes. Scripts act on NO, so nothing but an answer may ever give it."""

YES, NO, BAD_INPUT, NO_ANSWER, INTERRUPTED = 0, 1, 2, 3, 130
