"""From a chapter's MyST source to notebooks that show no MyST."""
