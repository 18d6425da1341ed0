"""What a change of schema means for the items that exist, and bringing them along."""
