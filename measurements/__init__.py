"""Sites, instruments, limits, sessions and their readings."""

import noiselab_moved
