"""Charts and plans as SVG, for pages and PDFs alike. No Django."""
