"""`python -m throughrun_moo`, for where the command is not on the PATH."""

from throughrun_moo.cli.app import main

main()
