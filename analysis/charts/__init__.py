"""The report's charts. Importing any of these modules loads Altair."""
