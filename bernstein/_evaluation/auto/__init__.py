"""The forms that the methods "auto" and "compensated" run."""
