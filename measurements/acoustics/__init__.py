"""Decibel arithmetic, bands, weighting and rounding. No Django."""
