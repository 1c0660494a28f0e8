"""Continuous-time Markov chains. `chain` is the model, and `description` checks what the user wrote."""
