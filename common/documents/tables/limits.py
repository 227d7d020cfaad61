"""What an import may hold. Each limit lies well above real use; docs/tables.md lists them."""

MEGABYTE = 2**20
FILE_BYTES = 1024 * MEGABYTE
UNPACKED_BYTES = 1024 * MEGABYTE
#: The memory and time that the process which opens a workbook may take.
WORKBOOK_MEMORY = 4096 * MEGABYTE
WORKBOOK_SECONDS = 600
FILES = 100
ROWS = 20_000_000
COLUMNS = 1000
CELL_CHARACTERS = 10_000
#: Beyond this many, problems are counted and not listed.
PROBLEMS = 100_000
#: Columns that stand for none are read for so many cells. After that, only those that have shown a sign of mattering.
ASIDE_CELLS = 200_000
