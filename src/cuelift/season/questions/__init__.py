"""What a store can be asked: which pots were attempted, how hard they were, and which layouts are alike."""
