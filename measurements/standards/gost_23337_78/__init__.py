"""GOST 23337-78 with amendment 1: noise in residential areas and in residential and public buildings."""
