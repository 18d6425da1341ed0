"""What a change of schema means for the items that exist, and upgrading them."""
