"""Plain Qt parts, which know no session and no store."""
