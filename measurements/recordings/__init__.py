"""A job's meter files once stored: reading them into logs, and using those logs."""
