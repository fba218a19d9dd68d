"""Results as people read them, worded once for the page, the terminal and exported files."""
