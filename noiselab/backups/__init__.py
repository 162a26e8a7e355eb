"""Backups: one ZIP file with the keys, every table as JSON lines, and every stored file."""
