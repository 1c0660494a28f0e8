"""One writer for each format in which a student can get the questions."""
