"""Judge the recorded answers, and join the verdicts with the marks that a person has entered."""
