"""`python -m oneway` is the `oneway` command."""

import sys

from oneway._cli.main import main

if __name__ == "__main__":
    sys.exit(main())
