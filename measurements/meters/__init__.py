"""One module per file format: bytes go in, a level log comes out. No Django."""
