"""`python -m greenshoots.dashboard` runs the same command line as `greenshoots`."""

from .commands import main

main()
