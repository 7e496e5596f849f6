"""Where a cost comes from: the share of each call and loop, read off the checked derivation."""
