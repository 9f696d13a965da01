"""Claims from papers, and their verdicts."""
