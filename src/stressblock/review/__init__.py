"""The local page on which a person sees each test, and corrects it."""
