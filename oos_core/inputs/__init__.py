"""What users give: scenarios, the links that hold them, and files."""
