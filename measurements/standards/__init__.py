"""One package for each standard. Its `standard.py` declares all that the app uses of it."""
