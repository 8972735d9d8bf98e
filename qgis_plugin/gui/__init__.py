"""The dock, the map tool and the set-up dialog."""
