"""The static site: pages that need no server."""
