"""What the methods share: pixel types, input checks, filters and the patch grid."""
