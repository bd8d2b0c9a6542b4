"""What one cell says: a number, a date, a clock time or a word."""
