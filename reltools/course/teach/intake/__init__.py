"""From the files that students hand in to the cells of each student's notebook."""
