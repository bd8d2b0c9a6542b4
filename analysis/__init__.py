"""Methods: arrays and frames in, named results out. Only `analysis.queries` touches the database."""
