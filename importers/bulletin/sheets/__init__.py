"""Station sheets: a heading, a position, instruments, constants and readings."""
