"""Reading a store: which runs a comparison takes, as matrices; also SQL, status and single schedules."""
