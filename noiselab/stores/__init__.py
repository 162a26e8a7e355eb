"""Adapters for where files and rows are kept."""
