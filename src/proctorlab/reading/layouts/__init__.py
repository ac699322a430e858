"""What a laboratory has said of its own form, kept so that it need be said only once."""
