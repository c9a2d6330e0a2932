"""From a cell's pressure and masses to its phases and their mobilities."""
