class OperatorError(Exception):
    """A fault that whoever runs the command can mend. It is printed as one message, with no traceback."""
