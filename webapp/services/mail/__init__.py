"""Email: a durable queue of messages, each written for its reader at the moment of sending."""
