"""One package per standard: a case goes in, a result comes out. No Django."""
