"""`python -m sortedl1` is the `sortedl1` command."""

import sys

from sortedl1.cli import main

if __name__ == "__main__":
    sys.exit(main())
