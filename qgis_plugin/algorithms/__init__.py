"""The Processing provider `kasen` and its algorithms."""
