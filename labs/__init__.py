"""Labs, members, roles, clients and the audit trail."""

import noiselab_moved
