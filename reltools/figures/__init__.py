"""Pictures: plots of data, diagrams of models, and the style that they share."""
