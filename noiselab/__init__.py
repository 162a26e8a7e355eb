"""Settings, routes, the Celery app and the `noiselab` command."""

import noiselab_moved
