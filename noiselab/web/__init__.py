"""What every request passes through: limits, headers, the log, probes and outages."""
