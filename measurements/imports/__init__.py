"""Meter files in a protocol: reading them, filling a sheet from them, and remembering where each cell came from."""
