"""Value types shared by importers, methods and the database."""
