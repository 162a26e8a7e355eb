"""GOST 31297-2005 (ISO 8297): the sound power of a plant, from levels on a contour around it."""
