"""CSV files as spreadsheets and people save them, read with the place of every cell."""
