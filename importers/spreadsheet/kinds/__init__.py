"""One module for each kind of table: rows in, records out."""
