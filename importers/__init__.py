"""One format each: text in, plain records out, no database."""
