"""`python -m msexact`."""

import sys

from msexact.cli import main

sys.exit(main())
