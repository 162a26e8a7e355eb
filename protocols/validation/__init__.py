"""The standards' printed examples and tables beside what the installed code gives (ISO/IEC 17025, 7.11.2)."""
