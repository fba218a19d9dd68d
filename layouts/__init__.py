"""What the page shows: components, figures and HTML, all pure functions of results."""
