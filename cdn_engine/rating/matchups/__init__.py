"""Questions about games still to be played: finishing places, and even teams."""
