"""A sheet's cells that come from meter files: where they can go, and where they came from."""
