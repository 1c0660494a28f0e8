"""Read users' files (tables, life data and fault trees), and the book's published data sets."""
