"""Entry sheets: what an engineer types for each method, and how it becomes a case."""
