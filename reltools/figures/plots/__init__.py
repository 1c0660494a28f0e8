"""Plots. A `Plot` is only data, and `plot_drawing` turns it into pixels."""
