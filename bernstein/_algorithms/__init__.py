"""Floor 2: arrays in, arrays out. Input has been checked by the floor above."""
