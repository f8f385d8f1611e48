"""Private: results to pictures and pages."""
