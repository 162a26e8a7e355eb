"""GOST 23337-2014: noise on residential territory and in dwellings and public buildings."""
