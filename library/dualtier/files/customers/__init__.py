"""A book of customers, from a trader's files: the meters, and the table of what each has signed."""
