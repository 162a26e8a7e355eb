"""The forms that tax numbers, protocol numbers and time zones take."""
