"""The fast, exact methods behind the models. You can read the rest of `models` without this folder."""
