"""Review, numbering, issue, PDF, seal, verification and the client portal."""

import noiselab_moved
