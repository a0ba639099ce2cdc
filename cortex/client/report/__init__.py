"""`cortex report`: run a check in CI and post its result. It needs no Django, database or data folder."""
