"""The commonest jobs, done in Chromium and costed by the keystroke-level model.

A job is a module with `TARGET_MIN` and `run(stage, tally)`. It works through `stage.person`, so that every action is
counted, and then checks what it made.
"""
