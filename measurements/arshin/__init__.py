"""Looking instruments up in «Аршин», the state register of verifications. Off unless NOISELAB_ARSHIN_URL is set."""
