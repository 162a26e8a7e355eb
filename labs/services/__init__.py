"""Every write to accounts and to the lab's own data."""
