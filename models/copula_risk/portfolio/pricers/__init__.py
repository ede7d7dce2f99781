"""What positions come to once priced: arrays that compiled loops revalue on scenarios."""
