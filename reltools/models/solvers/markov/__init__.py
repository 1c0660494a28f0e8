"""Solve a Markov chain: over time, in the long run, and by simulation.

The modules work on a `NumberedChain`. They add and multiply probabilities, but do not subtract them. Therefore a
probability of 1e-30 keeps its digits beside a probability of 1.

    module          finds                                    by the methods in
    over_time       the state probabilities at a time        uniformisation, squaring
    long_run        the state probabilities in the long run  elimination
    first_failure   the reliability, hazard and MTTF         failure_steps, squaring, exponential_tail, scaling
    mission_time    the mission time                         chernoff_bound
    lives           a sample of lives                        inversion
    simulation      one history
    discrete_time   the approximation by fixed steps         squaring
"""
