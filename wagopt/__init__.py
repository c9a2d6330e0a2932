"""Well-control optimization under geological uncertainty."""
