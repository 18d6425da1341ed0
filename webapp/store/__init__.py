"""Tables, migrations, the value index and queries. No permissions: those belong to the services."""
