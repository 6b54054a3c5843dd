"""Exit status 0 is done, 1 a problem in the inputs, and 2 wrong usage."""

INTERRUPTED = 130
