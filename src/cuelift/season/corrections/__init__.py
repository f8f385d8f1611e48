"""What the user has put right, kept beside what was measured."""
