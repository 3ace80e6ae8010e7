"""Tables, as spreadsheets hold them: a row or column for each job, or a row for each operation."""
