"""Files and tables, for the commands that write them."""
