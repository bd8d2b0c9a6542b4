"""The Alembic environment and revisions of the catalogue format."""
