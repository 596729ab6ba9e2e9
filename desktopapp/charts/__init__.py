"""What each plot shows, for screens and PDFs alike."""
