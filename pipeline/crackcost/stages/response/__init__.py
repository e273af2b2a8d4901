"""From given drifts or ground motions to the state of each member."""
