"""Labs, members, roles, clients and the audit trail."""
