"""The commands of `noiselab` that are not Django management commands."""
