"""Sites, instruments, limits, sessions and their readings."""
