"""`kasen serve`: the engine over HTTP. The routes are public, and docs/service.md names them; these modules are not."""
