"""What works inside a notebook: explorers, confirmed answers, and the stored form of the notebook."""
