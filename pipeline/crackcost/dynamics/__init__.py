"""The Takeda spring and time integration."""

STATUSES = ("ok", "collapsed", "diverged")
