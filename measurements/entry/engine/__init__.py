"""The sheet: fields and grids that autosave, with results that follow the typing."""
