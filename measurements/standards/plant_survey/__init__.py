"""The recommendations for measuring the external noise of industrial plants: a survey method."""
