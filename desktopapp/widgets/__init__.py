"""Plain Qt parts, which know no desk and no store."""
