"""The link format: its text, its packed fleet, and the keys that belong to the page."""
