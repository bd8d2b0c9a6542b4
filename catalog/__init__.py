"""The database: tables, views, value types, storing, curation and queries."""
