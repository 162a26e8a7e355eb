#!/usr/bin/env python
"""The `noiselab` command under Django's usual name."""

import sys

from noiselab.cli import main

if __name__ == "__main__":
    sys.exit(main())
