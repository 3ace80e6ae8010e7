"""The report's charts, and Gantt charts. Importing any of these modules loads Altair."""
