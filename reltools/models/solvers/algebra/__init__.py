"""Write the reliability of a block as a formula."""
