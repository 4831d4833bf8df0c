"""What the methods share: pixel types, input checks, masks and filters."""
