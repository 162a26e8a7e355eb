"""GOST R 53695-2009: the noise emission of construction sites."""
