"""Keep an error message readable when it quotes a user's file."""


def abridged(text: str) -> str:
    """The text, without its middle if it is very long.

    A message says at its start where the error is, and at its end what to do. So both ends are kept.
    """
    if len(text) <= 1500:
        return text
    return f"{text[:300]} ... {text[-400:]}"
