"""The paper's two rivals, behind the same interface as our method."""
