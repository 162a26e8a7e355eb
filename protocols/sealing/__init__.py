"""Sealing and checking PDFs and detached signatures. Nothing here imports Django."""
