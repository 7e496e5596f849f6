"""What the API returns from checking, certifying and replaying."""
