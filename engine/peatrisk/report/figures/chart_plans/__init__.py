"""What each chart shows, as plain data. Nothing here imports Matplotlib."""
