"""Gives each row and column of a free table a role, by evidence. What has none, and would change a level, is asked.

`columns` judges the columns, `structure` finds what labels cover each row, `rows` judges the rows by their `words`
and `figures` (with `oddities` and `backgrounds`), and `unfold` lays the result out as one reading a row, in `groups`.
"""
