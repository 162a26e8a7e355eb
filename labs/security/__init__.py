"""The data key, and limits on guessing."""
