"""Who may come in: users, their spaces and roles, and every kind of credential."""
