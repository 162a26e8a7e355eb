"""Sealing and checking PDFs and detached signatures. Nothing here imports Django."""

import warnings

# asn1crypto fixes its table of CMS names at first use. This adds the names that a seal needs, so it must come before
# anything here reads a signature.
import asn1crypto.tsp

# pyHanko imports DSA, which no seal of ours uses; the warning would be printed by every command.
warnings.filterwarnings("ignore", message="DSA is deprecated", module="pyhanko")
