"""The sizes past which a file is refused. docs/files.md states them."""

CELL_BYTES = 1_000_000
LINE_BYTES = 100_000_000
COLUMNS = 2_000_000
GROUPS = 1_000_000

# Compressed data may expand to any size, but past EXPANDED_BYTES only by this factor.
EXPANDED_BYTES = 1_000_000_000
EXPANSION = 200

# A sheet is held whole, as a rectangle.
SHEET_CELLS = 50_000_000
