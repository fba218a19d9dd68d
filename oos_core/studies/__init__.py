"""Questions put to a model. Nothing here knows what is on the screen."""
