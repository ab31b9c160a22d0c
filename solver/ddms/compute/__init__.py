"""Arrays, compiling, threads and processes. Nothing here knows of ice."""
