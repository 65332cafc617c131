"""Target to people per period: the methods of the literature."""
