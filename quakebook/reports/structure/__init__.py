"""Reports on Earth structure. Each gives the rows for CSV and JSON, then the blocks for the terminal."""
