"""What a synthesis did: where its patches came from, and how like the exemplar it is."""
