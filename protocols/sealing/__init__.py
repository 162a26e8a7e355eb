"""Sealing and checking PDFs and detached signatures. Nothing here imports Django."""

import warnings

# pyHanko imports DSA, which no seal of ours uses; the warning would be printed by every command.
warnings.filterwarnings("ignore", message="DSA is deprecated", module="pyhanko")
