"""gamut audit checked -- python3 examples/audit/adapter.py"""

import sys

from homework import NoType, typecheck, unparse

for line in sys.stdin:
    try:
        print(unparse(typecheck(line)), flush=True)
    except NoType as reason:
        print("error:", reason, flush=True)
