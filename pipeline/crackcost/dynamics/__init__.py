"""The Takeda spring and time integration."""

STATUSES = ("ok", "collapsed", "diverged")
OK, COLLAPSED, DIVERGED = range(3)
