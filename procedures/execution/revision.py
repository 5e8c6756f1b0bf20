"""The revision of the time-history analysis and of its summary. It is part of every run's key.

When either changes a number, `python tests/procedures/execution/test_revision.py` raises it.
"""

REVISION = 11
