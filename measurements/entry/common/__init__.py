"""The parts of a sheet that several methods share."""
